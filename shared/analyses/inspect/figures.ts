/** Two pictures of the gaps, each of bounded size: the commonest patterns in detail, and a map of the whole table. */
import { absentIn, type Patterns, patternCount, rowsOf } from '../../methods/patterns.js';
import { type Column, gapCount, gapRows, type Table } from '../../table/table.js';
import { counted } from '../../wording.js';
import type { PatternsFigure } from '../figure.js';

const MOST_PATTERNS = 18;
const MOST_LINES = 40;
const MOST_STRETCHES = 80;
const STRETCHES_BETWEEN_TICKS = 10;

function commonestPatterns({ columns, rowCount }: Table, patterns: Patterns): PatternsFigure {
  const count = patternCount(patterns);
  const shown = Array.from({ length: Math.min(count, MOST_PATTERNS) }, (_, pattern) => pattern);
  const sizes = shown.map((pattern) => rowsOf(patterns, pattern).length);
  const otherRows = rowCount - sizes.reduce((sum, size) => sum + size, 0);
  const gappy = columns.map((column, index) => ({ index, gaps: gapCount(column) })).filter(({ gaps }) => gaps > 0);
  const lines = gappy
    .sort((a, b) => b.gaps - a.gaps)
    .slice(0, MOST_LINES)
    .map(({ index, gaps }) => {
      const shares: number[] = shown.map((pattern) => (absentIn(patterns, pattern).includes(index) ? 1 : 0));
      const otherGaps = shares.reduce((rest, lacks, pattern) => rest - lacks * sizes[pattern], gaps);
      return {
        label: columns[index].name,
        share: gaps / rowCount,
        shares: otherRows > 0 ? [...shares, otherGaps / otherRows] : shares,
      };
    });
  const caption = [
    'Each vertical strip is a pattern, the commonest first, under its number of rows.',
    otherRows > 0 &&
      `The last strip pools the other ${counted(count - shown.length, 'pattern')}, with ${counted(otherRows, 'row')}.`,
    gappy.length > lines.length && `Of ${gappy.length} columns with gaps, these ${lines.length} have the most.`,
    gappy.length < columns.length && 'Columns without gaps are left out.',
  ];
  return {
    kind: 'patterns',
    title: 'Patterns of gaps',
    caption: caption.filter(Boolean).join(' '),
    xLabel: 'rows',
    ticks: [...sizes.map(String), ...(otherRows > 0 ? ['other'] : [])],
    lines,
  };
}

/** Where each of at most `most` nearly equal parts starts, and then the end. */
function cuts(count: number, most: number): number[] {
  const parts = Math.min(count, most);
  return Array.from({ length: parts + 1 }, (_, part) => Math.ceil((part * count) / parts));
}

function mapLine(
  columns: readonly Column[],
  starts: readonly number[],
  rowCount: number,
): PatternsFigure['lines'][number] {
  const gaps = new Float64Array(starts.length - 1);
  for (const column of columns) for (const row of gapRows(column)) gaps[Math.floor((row * gaps.length) / rowCount)]++;
  return {
    label: columns.length > 1 ? `${columns[0].name} +${columns.length - 1}` : columns[0].name,
    share: gaps.reduce((sum, count) => sum + count) / (rowCount * columns.length),
    shares: Array.from(gaps, (count, part) => count / ((starts[part + 1] - starts[part]) * columns.length)),
  };
}

function gapMap({ columns, rowCount }: Table): PatternsFigure {
  const [starts, groups] = [cuts(rowCount, MOST_STRETCHES), cuts(columns.length, MOST_LINES)];
  const pooled =
    columns.length > MOST_LINES ? ' Each line pools a column with the number after it that its label gives.' : '';
  return {
    kind: 'patterns',
    title: 'Where the gaps lie',
    caption: `The whole table, with its rows in order from left to right. Runs and blocks suggest that the gaps have a cause.${pooled}`,
    xLabel: 'row',
    ticks: starts.slice(0, -1).map((start, part) => (part % STRETCHES_BETWEEN_TICKS === 0 ? String(start + 1) : '')),
    lines: groups.slice(1).map((end, group) => mapLine(columns.slice(groups[group], end), starts, rowCount)),
  };
}

export function gapFigures(table: Table, patterns: Patterns): PatternsFigure[] {
  return patterns.absent.length > 0 ? [commonestPatterns(table, patterns), gapMap(table)] : [];
}
