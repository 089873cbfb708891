/** The schema of an option that is keyed by users' names. zod's own record would silently drop `__proto__`. */
import * as z from 'zod';

const PROTO = '__proto__';
/** Stands in for that key during the check. No file can name a column so. */
const STAND_IN = '__proto__\0';

function renamed<Value>(given: Value, from: string, to: string): Value {
  if (typeof given !== 'object' || given === null || !Object.hasOwn(given, from)) return given;
  return Object.fromEntries(Object.entries(given).map(([key, value]) => [key === from ? to : key, value])) as Value;
}

/** Read the result with `Object.entries`, never by index. */
export function byName<Schema extends z.ZodType>(
  values: Schema,
): z.ZodType<Record<string, z.output<Schema>>, Readonly<Record<string, z.input<Schema>>>> {
  const record = z.record(z.string(), values).overwrite((checked) => renamed(checked, STAND_IN, PROTO));
  return z.preprocess((given: Record<string, z.input<Schema>>) => renamed(given, PROTO, STAND_IN), record);
}
