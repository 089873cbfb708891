/** What the chains say about each column: the `columns` and `chains` tables, and warnings. */
import type { Chain, ImputedColumn } from '../../methods/chained/sampler.js';
import { type Mixing, splitRhat } from '../../methods/rhat.js';
import { type Column, factorColumn, gapCount, makeTable, numberColumn, type Table } from '../../table/table.js';
import { quoteList } from '../../wording.js';
import { rhatLimit } from './mixing.js';
import type { Setup } from './tasks.js';

/** One imputed column, across the chains. */
export interface ColumnHistory extends Mixing {
  readonly column: Column;
  readonly chains: readonly ImputedColumn[];
}

export function roundCount(histories: readonly ColumnHistory[]): number {
  return histories[0].chains[0].means.length;
}

/** In the table's order. */
export function columnHistories(table: Table, chains: readonly Chain[]): ColumnHistory[] {
  const places = new Map(chains[0].columns.map(({ name }, place) => [name, place]));
  const histories = table.columns.flatMap((column) => {
    const place = places.get(column.name);
    if (place === undefined) return [];
    const runs = chains.map((chain) => chain.columns[place]);
    return [{ column, chains: runs, ...splitRhat(runs.map(({ means }) => means)) }];
  });
  if (!histories.some(({ unmixed }) => unmixed)) return histories;
  const limit = rhatLimit(chains.length, roundCount(histories));
  return histories.map((history) => ({ ...history, unmixed: history.unmixed && history.rhat > limit }));
}

/** A row for each column that has gaps. */
export function columnsTable(table: Table, { plan, constants }: Setup, histories: readonly ColumnHistory[]): Table {
  const methods = new Map<string, string>([
    ...plan.visits.map(({ variable, method }) => [plan.variables[variable].name, method] as const),
    ...plan.rules.flatMap(({ column, formula }) =>
      formula ? [[column, formula.source.option === 'derived' ? 'derived' : 'constant'] as const] : [],
    ),
    ...constants.map(({ name }) => [name, 'constant'] as const),
  ]);
  const rhats = new Map(histories.map(({ column, rhat }) => [column.name, rhat]));
  const columns = table.columns.filter((column) => gapCount(column) > 0);
  const names = columns.map(({ name }) => name);
  return makeTable([
    factorColumn('column', names),
    factorColumn(
      'method',
      names.map((name) => methods.get(name) ?? 'none'),
    ),
    numberColumn('missing', columns.map(gapCount)),
    numberColumn(
      'rhat',
      names.map((name) => rhats.get(name) ?? Number.NaN),
    ),
  ]);
}

/** A row for each column, chain and round. */
export function chainsTable(histories: readonly ColumnHistory[]): Table {
  const perRound = <Value>(cell: (history: ColumnHistory, chain: number, round: number) => Value): Value[] =>
    histories.flatMap((history) =>
      history.chains.flatMap(({ means }, chain) => Array.from(means, (_, round) => cell(history, chain, round))),
    );
  return makeTable([
    factorColumn(
      'column',
      perRound(({ column }) => column.name),
    ),
    numberColumn(
      'chain',
      perRound((_, chain) => chain + 1),
    ),
    numberColumn(
      'iteration',
      perRound((_, _chain, round) => round + 1),
    ),
    numberColumn(
      'mean',
      perRound(({ chains }, chain, round) => chains[chain].means[round]),
    ),
    numberColumn(
      'sd',
      perRound(({ chains }, chain, round) => chains[chain].deviations[round]),
    ),
    numberColumn(
      'rhat',
      perRound(({ rhat }) => rhat),
    ),
  ]);
}

function mixingWarnings(unmixed: readonly ColumnHistory[]): string[] {
  if (unmixed.length === 0) return [];
  const names = quoteList(unmixed.map(({ column }) => column.name));
  const worst = unmixed.reduce((most, { rhat }) => Math.max(most, rhat), 1);
  const evidence = Number.isFinite(worst) ? `R-hat up to ${worst.toFixed(2)}` : 'some do not move at all';
  return [
    `The chains of ${names} mix slowly (${evidence}), so the imputations may depend on how they started. ` +
      `Raise iterations to ${2 * roundCount(unmixed)}; if the warning stays, exclude columns that nearly determine these.`,
  ];
}

export function chainWarnings(chains: readonly Chain[], histories: readonly ColumnHistory[]): string[] {
  const about = (names: readonly string[], sentence: (list: string) => string): string[] =>
    names.length > 0 ? [sentence(quoteList([...new Set(names)]))] : [];
  return [
    ...about(
      chains.flatMap(({ collinear }) => collinear),
      (list) =>
        `Some imputation models left out ${list}, wholly or in part: in the rows that they learn from, other predictors say the same.`,
    ),
    ...about(
      chains.flatMap(({ unconverged }) => unconverged),
      (list) =>
        `The imputation model of ${list} did not always converge; exclude some predictors or merge rare levels.`,
    ),
    ...mixingWarnings(histories.filter(({ unmixed }) => unmixed)),
  ];
}
