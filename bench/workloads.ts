/** The speed workloads. `peers/workloads.R` writes each one's data and job, under the same name. */
import type { Result } from '../client/read-result.js';
import { mean } from '../shared/numerics/vector.js';
import { toRows } from '../shared/table/records.js';

export interface Peer {
  readonly label: string;
  readonly language: 'R' | 'Python';
  readonly packages: readonly string[];
}

export interface Workload {
  readonly name: string;
  readonly peer: Peer;
  /** How many times faster than the peer Lacuna should be. */
  readonly target: number;
  /** Lacuna's answer, to be read beside what the peer prints. */
  answer(result: Result): string;
}

/** Some columns of a result table, to four significant digits. */
function columnsOf(table: string, ...names: string[]): Workload['answer'] {
  return ({ tables }) => {
    const rows = toRows(tables[table]).map((row) => names.map((name) => row[name]));
    const shown = [names, ...rows].map((cells) =>
      cells.map((cell) => (typeof cell === 'number' ? Number(cell.toPrecision(4)) : cell)),
    );
    return shown.map((cells) => cells.map((cell) => String(cell).padStart(12)).join(' ')).join('\n');
  };
}

const R_MICE: Peer = { label: 'R mice', language: 'R', packages: ['mice'] };
const SCIKIT_LEARN: Peer = { label: 'scikit-learn', language: 'Python', packages: ['sklearn', 'pandas'] };
const pooled = columnsOf('pooled', 'term', 'estimate', 'se', 'df');

/** The mean of the completed table, which the peer prints too. */
function completedMean({ tables }: Result): string {
  return String(mean(toRows(tables.completed).flatMap((row) => Object.values(row).map(Number))));
}

export const WORKLOADS: readonly Workload[] = [
  { name: 'mice', peer: R_MICE, target: 40, answer: pooled },
  { name: 'mice-mixed', peer: { ...R_MICE, packages: ['mice', 'nnet'] }, target: 15, answer: pooled },
  { name: 'cv-knn', peer: SCIKIT_LEARN, target: 15, answer: columnsOf('summary', 'k', 'loss') },
  { name: 'impute-knn', peer: SCIKIT_LEARN, target: 10, answer: completedMean },
  {
    name: 'pc',
    peer: { label: 'R pcalg, skeleton only', language: 'R', packages: ['pcalg'] },
    target: 10,
    answer: columnsOf('summary', 'edges'),
  },
  {
    name: 'cv-forest',
    peer: { label: 'ranger', language: 'R', packages: ['ranger'] },
    target: 2,
    answer: columnsOf('grid', 'mtry', 'loss'),
  },
  {
    name: 'softimpute',
    peer: { label: 'R softImpute', language: 'R', packages: ['softImpute'] },
    target: 5,
    answer: columnsOf('grid', 'lambda', 'loss'),
  },
  {
    name: 'glasso',
    peer: { label: 'R glasso', language: 'R', packages: ['glasso'] },
    target: 3,
    answer: columnsOf('grid', 'lambda', 'loss'),
  },
  {
    name: 'mixture',
    peer: { label: 'R mclust', language: 'R', packages: ['mclust'] },
    target: 2,
    answer: ({ tables }) => `best BIC ${toRows(tables.summary)[0].bic}`,
  },
];
