/** The figures of a grid search: a heat map if two parameters vary, and otherwise a curve for each. */
import type { Trial } from '../../methods/tuning/best.js';
import type { Axis } from '../../methods/tuning/grid.js';
import type { ParameterValue } from '../../methods/tuning/parameter.js';
import type { Figure, HeatMapFigure, LossCurveFigure } from '../figure.js';
import type { Search } from './search.js';

/** A sample that fills less of a heat map than this is easier to read as curves. */
const LEAST_FILLED = 0.5;
const MOST_HEAT_VALUES = 100;

/** The axis with only the values that were tried, numbers in order. */
function triedAxis(axis: Axis, trials: readonly Trial[]): Axis {
  const tried = new Set(trials.map(({ point }) => point[axis.name]));
  const values = [...new Set(axis.values)].filter((value) => tried.has(value));
  const numeric = values.every((value) => typeof value === 'number');
  return { ...axis, values: numeric ? values.sort((a, b) => a - b) : values };
}

function labelOf(value: ParameterValue): string {
  return String(typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(3)) : value);
}

/** For each value of the axis, the trial with the least loss. The winner stands for its own value. */
function profile({ name, values }: Axis, { trials, best }: Search): LossCurveFigure['panels'][number] {
  const least = new Map<ParameterValue, Trial>();
  for (const trial of trials) {
    if (trial.loss < (least.get(trial.point[name])?.loss ?? Number.POSITIVE_INFINITY))
      least.set(trial.point[name], trial);
  }
  const winner = trials[best].point[name];
  least.set(winner, trials[best]);
  return {
    parameter: name,
    values: values.map((value) => (typeof value === 'boolean' ? String(value) : value)),
    loss: values.map((value) => least.get(value)?.loss ?? Number.NaN),
    se: values.map((value) => least.get(value)?.se ?? Number.NaN),
    best: values.indexOf(winner),
  };
}

function heatMap(rows: Axis, columns: Axis, { trials, best }: Search, lossLabel: string): HeatMapFigure {
  const cellOf = ({ point }: Trial): { row: number; column: number } => ({
    row: rows.values.indexOf(point[rows.name]),
    column: columns.values.indexOf(point[columns.name]),
  });
  const values = rows.values.map(() => columns.values.map(() => Number.NaN));
  for (const trial of trials) {
    const { row, column } = cellOf(trial);
    values[row][column] = trial.loss;
  }
  return {
    kind: 'heatMap',
    title: `Loss by ${rows.name} and ${columns.name}`,
    caption: 'Paler is better, and the winner is outlined. A grey cell failed or was not tried.',
    rows: { title: rows.name, labels: rows.values.map(labelOf) },
    columns: { title: columns.name, labels: columns.values.map(labelOf) },
    values,
    valueLabel: lossLabel,
    scale: 'sequential',
    marked: cellOf(trials[best]),
  };
}

function suitsHeatMap(axes: readonly Axis[], trials: readonly Trial[]): boolean {
  return (
    axes.length === 2 &&
    axes.every(({ name, values }) => values.length <= MOST_HEAT_VALUES && trials.every(({ point }) => name in point)) &&
    trials.length >= LEAST_FILLED * axes[0].values.length * axes[1].values.length
  );
}

/** None if no parameter varies. `lossLabel` names the loss, as `mean squared error`. */
export function searchFigures(search: Search, lossLabel: string): Figure[] {
  const axes = search.axes.map((axis) => triedAxis(axis, search.trials)).filter(({ values }) => values.length > 1);
  if (axes.length === 0) return [];
  if (suitsHeatMap(axes, search.trials)) {
    const [rows, columns] = axes.sort((a, b) => a.values.length - b.values.length);
    return [heatMap(rows, columns, search, lossLabel)];
  }
  const profiled = ' Each value shows its least loss over the other parameters, except that the winner shows its own.';
  return [
    {
      kind: 'lossCurve',
      title: axes.length === 1 ? `Loss by ${axes[0].name}` : 'Loss by each parameter',
      caption: `Lower is better. Shading spans one standard error each way, and the winner is orange.${axes.length > 1 ? profiled : ''}`,
      lossLabel,
      panels: axes.map((axis) => profile(axis, search)),
    },
  ];
}
