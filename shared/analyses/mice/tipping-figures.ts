/** The pooled estimates against the shifts: curves with intervals, or heat maps when two columns are shifted. */
import type { BandsFigure, Figure, HeatMapFigure } from '../figure.js';
import type { Axis } from './shifts.js';
import { linesAlong, type Outcome, type Surface, tippingPoints } from './tipping.js';

const MOST_HEAT_MAPS = 6;

function titleOf({ model, term }: Surface): string {
  return model === undefined ? term : `${term} in ${model.formula}`;
}

function nearestZero({ amounts }: Axis): number {
  return amounts.reduce((best, amount) => (Math.abs(amount) < Math.abs(best) ? amount : best));
}

function isUnclear({ lower, upper }: Outcome): boolean {
  return !(lower > 0 || upper < 0);
}

function bands(axes: readonly Axis[], axis: number, surfaces: readonly Surface[]): BandsFigure {
  const { column, amounts } = axes[axis];
  const held = axes.map(nearestZero);
  const panels = surfaces.map((surface) => {
    const line = surface.outcomes.filter(({ shifts }) => shifts.every((amount, i) => i === axis || amount === held[i]));
    return {
      title: titleOf(surface),
      points: line.map(({ estimate, lower, upper }, i) => ({ x: amounts[i], estimate, lower, upper })),
      marks: tippingPoints(line, axis).map(({ shifts }) => shifts[axis]),
    };
  });
  const others = axes.length > 1 ? ' The other columns are held at their shifts nearest to zero.' : '';
  return {
    kind: 'bands',
    title: `Sensitivity to shifts of ${column}`,
    caption:
      `Each estimate with its 95% interval, if the missing values of ${column} are higher or lower than the observed data suggest. ` +
      `An upright line marks a tipping point, where an end of the interval crosses zero.${others}`,
    xLabel: `shift of ${column}`,
    panels,
    reference: 0,
  };
}

function heatMap(axes: readonly Axis[], surface: Surface, note: string): HeatMapFigure {
  const [rows, columns] = axes.map(({ column, amounts }) => ({
    title: `shift of ${column}`,
    labels: amounts.map((amount) => String(Number(amount.toPrecision(4)))),
  }));
  const lines = linesAlong(surface.outcomes, 1).reverse();
  const [row, column] = [axes[0].amounts.toReversed().indexOf(0), axes[1].amounts.indexOf(0)];
  const marked = row >= 0 && column >= 0 ? { row, column } : undefined;
  return {
    kind: 'heatMap',
    title: `Sensitivity of ${titleOf(surface)}`,
    caption:
      'The estimate under each pair of shifts. A cell is grey where the 95% interval includes zero, so the edge of the ' +
      `grey area is the line of tipping points.${marked ? ' The outlined cell has no shift.' : ''}${note}`,
    rows: { ...rows, labels: rows.labels.toReversed() },
    columns,
    values: lines.map((line) => line.map((outcome) => (isUnclear(outcome) ? Number.NaN : outcome.estimate))),
    valueLabel: 'estimate',
    scale: 'sequential',
    ...(marked && { marked }),
  };
}

/** A term that is unclear everywhere would be all grey. */
function heatMaps(axes: readonly Axis[], surfaces: readonly Surface[]): HeatMapFigure[] {
  const tips = ({ outcomes }: Surface): number => Number(outcomes.some(isUnclear));
  const shown = surfaces
    .filter(({ outcomes }) => !outcomes.every(isUnclear))
    .sort((a, b) => tips(b) - tips(a))
    .slice(0, MOST_HEAT_MAPS);
  const note = ` Shown are ${shown.length} of ${surfaces.length} terms: those that tip come first, and none that is grey everywhere.`;
  return shown.map((surface, i) => heatMap(axes, surface, i === 0 && shown.length < surfaces.length ? note : ''));
}

export function tippingFigures(axes: readonly Axis[], surfaces: readonly Surface[]): Figure[] {
  const maps = axes.length === 2 && axes.every(({ amounts }) => amounts.length > 1) ? heatMaps(axes, surfaces) : [];
  if (maps.length > 0) return maps;
  return axes.flatMap(({ amounts }, axis) => (amounts.length > 1 ? [bands(axes, axis, surfaces)] : []));
}
