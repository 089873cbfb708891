/** The values to try for one parameter, as users write them: one value, a list or a range. */
import * as z from 'zod';
import { InputError } from '../../errors.js';
import { validate } from '../../validate.js';
import type { Parameter, ParameterValue } from './parameter.js';

const MOST_VALUES = 100_000;
/** Rounding lets ranges that overlap agree on their common values, and so share finished work. */
const RANGE_DIGITS = 12;
/** `1:30`, `lin:0:1:11` or `log:0.001:10:20` */
const RANGE_TEXT = /^(?:(lin|log):)?([^:]+):([^:]+)(?::([^:]+))?$/;

const rangeSchema = z.strictObject({
  from: z.number(),
  to: z.number(),
  count: z.int().min(2).max(MOST_VALUES).optional(),
  log: z.boolean().optional(),
});
const scalarSchema = z.union([z.number(), z.boolean(), z.string()]);

/** A range is `{ from, to, count, log }`, or that as text. Without a count it goes in steps of one. */
export const valuesSchema = z.union([z.array(scalarSchema).min(1).max(MOST_VALUES), scalarSchema, rangeSchema]);

export type Values = z.output<typeof valuesSchema>;
type Range = z.output<typeof rangeSchema>;

function expandRange({ from, to, count, log }: Range, whole: boolean, place: string): number[] {
  if (log && !(from > 0 && to > 0)) throw new InputError(`${place}: both ends of a log range must be above 0`);
  if (count === undefined) {
    if (log || !Number.isInteger(to - from) || Math.abs(to - from) >= MOST_VALUES) {
      throw new InputError(`${place}: the range from ${from} to ${to} needs a count, as in lin:${from}:${to}:10`);
    }
    return Array.from({ length: Math.abs(to - from) + 1 }, (_, i) => from + i * Math.sign(to - from));
  }
  return Array.from({ length: count }, (_, i) => {
    const share = i / (count - 1);
    const value = log ? from * Math.exp(share * Math.log(to / from)) : (from * (count - 1 - i) + to * i) / (count - 1);
    return whole ? Math.round(value) : Number(value.toPrecision(RANGE_DIGITS));
  });
}

function rangeOfText(text: string, place: string): Range | undefined {
  const [matched, kind, from, to, count] = RANGE_TEXT.exec(text) ?? [];
  if (!matched) return undefined;
  if (count && !kind) throw new InputError(`${place}: write a range with a count as lin:${text} or log:${text}`);
  const range = { from: Number(from), to: Number(to), count: count ? Number(count) : undefined, log: kind === 'log' };
  return validate(rangeSchema, range, [place]);
}

function schemaOf(parameter: Parameter): z.ZodType<ParameterValue> {
  if (parameter.type === 'choice') return z.literal(parameter.choices);
  const { min, above, max } = parameter;
  let schema: z.ZodNumber = parameter.type === 'integer' ? z.int() : z.number();
  if (min !== undefined) schema = schema.min(min);
  if (above !== undefined) schema = schema.gt(above);
  return max === undefined ? schema : schema.max(max);
}

/** The distinct values, in the order given, each checked against the parameter. `place` is the option, for messages. */
export function expandValues(given: Values, parameter: Parameter, place: string): ParameterValue[] {
  const values = (Array.isArray(given) ? given : [given]).flatMap((item): ParameterValue[] => {
    const range = typeof item === 'string' && parameter.type !== 'choice' ? rangeOfText(item, place) : undefined;
    const wanted = range ?? item;
    return typeof wanted === 'object' ? expandRange(wanted, parameter.type === 'integer', place) : [wanted];
  });
  const schema = schemaOf(parameter);
  return [...new Set(values)].map((value) => validate(schema, value, [place]));
}
