/**
 * How many imputations make standard errors repeatable: the two-stage rule of von Hippel (2020).
 *
 * With a fraction γ of missing information, a pooled standard error varies between sets of m imputations with a
 * coefficient of variation of about γ / √(2(m − 1)). A pilot estimates γ, and the logit of that estimate has a standard
 * error of √(2 / m). The rule solves for m at the upper end of γ's 95% interval.
 */
import * as z from 'zod';
import { normalQuantile } from '../../numerics/distributions.js';
import { sequence } from '../../numerics/vector.js';
import { cellAt, factorColumn, makeTable, numberColumn, type Table } from '../../table/table.js';
import { quote } from '../../wording.js';
import type { AnalysisResult } from '../define.js';

export const PILOT = 20;
const MOST = 10_000;

export const countFields = {
  m: z
    .union([z.int().min(1).max(MOST), z.literal('auto')])
    .default(20)
    .describe('number of imputations, or auto for as many as make the standard errors repeatable'),
  seVariation: z
    .number()
    .min(0.001)
    .max(1)
    .default(0.05)
    .describe('with m auto, the share by which a standard error may vary between seeds'),
  maxM: z.int().min(PILOT).max(MOST).default(500).describe('with m auto, the most imputations'),
};

type Target = Omit<z.output<z.ZodObject<typeof countFields>>, 'm'>;

export interface Choice {
  readonly m: number;
  /** The choice and its grounds. */
  readonly result: AnalysisResult;
}

interface Estimate {
  readonly term: string | null;
  readonly fmi: number;
}

function upperFraction(fmi: number): number {
  return 1 / (1 + ((1 - fmi) / fmi) * Math.exp(-normalQuantile(0.975) * Math.sqrt(2 / PILOT)));
}

/** `fmi` is the pilot's fraction of missing information. */
function neededImputations(fmi: number, seVariation: number): number {
  return Math.ceil(1 + (upperFraction(fmi) / seVariation) ** 2 / 2);
}

/** What the rule would choose if all the information were missing. */
export function largestM({ seVariation, maxM }: Target): number {
  return Math.min(maxM, Math.max(PILOT, neededImputations(1, seVariation)));
}

/** The row of `pooled` that lacks the most information. A term without a standard error does not count. */
function leastInformed(pooled: Table): Estimate {
  const [terms, fractions] = ['term', 'fmi'].map((wanted) => pooled.columns.filter(({ name }) => name === wanted)[0]);
  return [...sequence(pooled.rowCount)]
    .map((row): Estimate => ({ term: String(cellAt(terms, row)), fmi: Number(cellAt(fractions, row)) }))
    .reduce((worst, estimate) => (estimate.fmi > worst.fmi ? estimate : worst), { term: null, fmi: 0 });
}

/** `pooled` is the pilot's table. */
export function chooseM(pooled: Table, { seVariation, maxM }: Target): Choice {
  const { term, fmi } = leastInformed(pooled);
  const needed = neededImputations(fmi, seVariation);
  const m = Math.min(maxM, Math.max(PILOT, needed));
  const upper = upperFraction(fmi);
  const grounds = { pilot: PILOT, fmi, fmi_upper: upper, se_variation: seVariation, needed };
  const summary = makeTable([
    numberColumn('m', [m]),
    factorColumn('term', [term]),
    ...Object.entries(grounds).map(([name, value]) => numberColumn(name, [value])),
  ]);
  const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;
  const capped =
    `m stopped at its cap of ${maxM}, so the standard error of ${quote(term ?? '')} may vary between seeds by ` +
    `${percent(upper / Math.sqrt(2 * (m - 1)))} rather than ${percent(seVariation)}; raise maxM to ${needed}.`;
  return { m, result: { tables: { summary }, headline: ['summary'], warnings: needed > maxM ? [capped] : [] } };
}
