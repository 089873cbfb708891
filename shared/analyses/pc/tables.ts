/** The result tables of `pc`. */
import type { Edge } from '../../methods/graph/pdag.js';
import { fromRows } from '../../table/records.js';
import { factorColumn, makeTable, numberColumn, type Table } from '../../table/table.js';
import { quote } from '../../wording.js';
import type { DrawnEdge } from './drawing.js';
import type { Problem } from './options.js';
import type { Graph } from './search.js';

/** How many resamples join a pair, and how. `from` stands before `to` in the table. */
interface Tally {
  readonly from: number;
  readonly to: number;
  forward: number;
  backward: number;
  undirected: number;
  conflict: number;
}

export interface Frequencies {
  readonly resamples: number;
  readonly tallies: ReadonlyMap<number, Tally>;
}

function inTableOrder({ source: { places } }: Problem, a: number, b: number): [number, number] {
  return places[a] < places[b] ? [a, b] : [b, a];
}

function pairKey({ names }: Problem, { from, to }: Edge): number {
  return Math.min(from, to) * names.length + Math.max(from, to);
}

function shareOf({ forward, backward, undirected, conflict }: Tally, resamples: number): number {
  return (forward + backward + undirected + conflict) / resamples;
}

export function countEdges(problem: Problem, resamples: readonly (readonly Edge[])[]): Frequencies {
  const tallies = new Map<number, Tally>();
  for (const edge of resamples.flat()) {
    const [from, to] = inTableOrder(problem, edge.from, edge.to);
    const key = pairKey(problem, edge);
    const tally = tallies.get(key) ?? { from, to, forward: 0, backward: 0, undirected: 0, conflict: 0 };
    if (edge.type === 'directed') tally[edge.from === from ? 'forward' : 'backward']++;
    else tally[edge.type]++;
    tallies.set(key, tally);
  }
  return { resamples: resamples.length, tallies };
}

export function bootstrapTable({ names }: Problem, { resamples, tallies }: Frequencies): Table {
  const rows = [...tallies]
    .map(([key, tally]) => ({ key, tally, frequency: shareOf(tally, resamples) }))
    .sort((a, b) => b.frequency - a.frequency || a.key - b.key);
  return makeTable([
    ...(['from', 'to'] as const).map((end) =>
      factorColumn(
        end,
        rows.map(({ tally }) => names[tally[end]]),
      ),
    ),
    numberColumn(
      'frequency',
      rows.map(({ frequency }) => frequency),
    ),
    ...(['forward', 'backward', 'undirected', 'conflict'] as const).map((kind) =>
      numberColumn(
        kind,
        rows.map(({ tally }) => tally[kind] / resamples),
      ),
    ),
  ]);
}

/** An edge with no one direction has its ends in the table's order. */
export function namedEdges(problem: Problem, { edges }: Graph, frequencies?: Frequencies): DrawnEdge[] {
  return edges.map((edge) => {
    const [from, to] = edge.type === 'directed' ? [edge.from, edge.to] : inTableOrder(problem, edge.from, edge.to);
    const named = { from: problem.names[from], to: problem.names[to], type: edge.type };
    if (!frequencies) return named;
    const tally = frequencies.tallies.get(pairKey(problem, edge));
    return { ...named, frequency: tally ? shareOf(tally, frequencies.resamples) : 0 };
  });
}

export function edgesTable(edges: readonly DrawnEdge[], withFrequency = false): Table {
  return makeTable([
    ...(['from', 'to', 'type'] as const).map((field) =>
      factorColumn(
        field,
        edges.map((edge) => edge[field]),
      ),
    ),
    ...(withFrequency
      ? [
          numberColumn(
            'frequency',
            edges.map(({ frequency = 0 }) => frequency),
          ),
        ]
      : []),
  ]);
}

export function pathTable(problem: Problem, graphs: readonly Graph[]): Table {
  const alphas = graphs.flatMap(({ alpha, edges }) => edges.map(() => alpha));
  const edges = graphs.flatMap((graph) => namedEdges(problem, graph));
  return makeTable([numberColumn('alpha', alphas), ...edgesTable(edges).columns]);
}

export function sepsetsTable({ names }: Problem, { skeleton: { sepsets } }: Graph): Table {
  const members = names.map((name) => (/[,"]/.test(name) ? quote(name) : name));
  // Names are sorted already, so a variable's number is its code.
  const end = (name: string, field: 'x' | 'y'): Table['columns'][number] => ({
    type: 'factor',
    name,
    levels: names,
    codes: new Int32Array(sepsets.map((sepset) => sepset[field])),
  });
  return makeTable([
    end('from', 'x'),
    end('to', 'y'),
    numberColumn(
      'size',
      sepsets.map(({ set }) => set.length),
    ),
    factorColumn(
      'set',
      sepsets.map(({ set }) => set.map((member) => members[member]).join(', ')),
    ),
    numberColumn(
      'p',
      sepsets.map(({ p }) => p),
    ),
  ]);
}

export function summaryTable(table: Table, { names, source }: Problem, graphs: readonly Graph[]): Table {
  return fromRows(
    graphs.map(({ alpha, edges, ambiguous, valid, skeleton }) => ({
      alpha,
      test: source.test,
      rows: source.rows?.length ?? table.rowCount,
      columns: names.length,
      depth: skeleton.depth,
      edges: edges.length,
      directed: edges.filter(({ type }) => type === 'directed').length,
      undirected: edges.filter(({ type }) => type === 'undirected').length,
      conflicts: edges.filter(({ type }) => type === 'conflict').length,
      ambiguous: ambiguous.length,
      valid,
    })),
  );
}
