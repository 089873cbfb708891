/** Templates and forms write `"20"` for a number, and people write one name for a list. Neither can mean anything else. */
import type * as z from 'zod';

function converted(value: unknown, expected: string): unknown {
  if (typeof value === 'number' && expected === 'string') return String(value);
  if (typeof value !== 'string' || value.trim() === '') return value;
  if (expected === 'number' && Number.isFinite(Number(value))) return Number(value);
  if (expected === 'boolean' && /^(true|false)$/i.test(value)) return value.toLowerCase() === 'true';
  return expected === 'array' ? [value] : value;
}

function convertedAt(node: unknown, [step, ...rest]: readonly PropertyKey[], expected: string): unknown {
  if (step === undefined) return converted(node, expected);
  if (typeof node !== 'object' || node === null) return node;
  const entries = Object.entries(node).map(([key, item]) => [
    key,
    key === String(step) ? convertedAt(item, rest, expected) : item,
  ]);
  return Array.isArray(node) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

/** Gives `given` with each such value in the type that the schema asks for. Other faults are left for validation. */
export function withWantedTypes(schema: z.ZodType, given: unknown): unknown {
  const issues = given === undefined ? [] : (schema.safeParse(given).error?.issues ?? []);
  return issues.reduce(
    (node: unknown, issue) => (issue.code === 'invalid_type' ? convertedAt(node, issue.path, issue.expected) : node),
    given,
  );
}
