/** Checks users' settings against a zod schema, and words each fault as the place, the value, the rule and the remedy. */
import * as z from 'zod';
import { InputError } from './errors.js';
import { counted, quote, suggest } from './wording.js';

type Issue = z.core.$ZodIssue;

export const callback = z.custom((value) => typeof value === 'function', 'give a function');

const MOST_FAULTS = 5;
const TYPE_NAMES = new Map([
  ['number', 'a number'],
  ['int', 'a whole number'],
  ['string', 'text'],
  ['boolean', 'true or false'],
  ['array', 'a list'],
  ['tuple', 'a list'],
  ['object', 'names with values'],
  ['record', 'names with values'],
]);

function shown(value: unknown): string {
  const text = typeof value === 'number' || typeof value === 'bigint' ? String(value) : String(JSON.stringify(value));
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

function wanted(issue: Issue | z.core.$ZodRawIssue): string[] {
  if (issue.code === 'invalid_type') return [TYPE_NAMES.get(issue.expected) ?? issue.expected];
  if (issue.code === 'invalid_value') return issue.values.map(shown);
  return issue.code === 'invalid_union' ? issue.errors.flatMap(([first]) => wanted(first)) : [];
}

function outOfRange(issue: z.core.$ZodRawIssue<z.core.$ZodIssueTooSmall | z.core.$ZodIssueTooBig>): string {
  const small = issue.code === 'too_small';
  const bound = Number(small ? issue.minimum : issue.maximum);
  const open = issue.inclusive === false;
  const rule = small ? (open ? 'more than' : 'at least') : open ? 'less than' : 'at most';
  if (issue.origin !== 'array' && issue.origin !== 'string') {
    return `${shown(issue.input)} is too ${small ? 'small' : 'large'}; give ${rule} ${bound}`;
  }
  const size = counted(bound, issue.origin === 'array' ? 'item' : 'character');
  return `${shown(issue.input)} is too ${small ? 'short' : 'long'}; give ${rule} ${size}`;
}

/** Answers undefined to keep zod's own words. A message set in the schema wins over both. */
function describe(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'too_small' || issue.code === 'too_big') return outOfRange(issue);
  if (issue.code === 'unrecognized_keys') {
    const known = Object.keys((issue.inst as z.ZodObject | undefined)?.shape ?? {});
    return issue.keys.map((key) => `there is no option ${quote(key)}; ${suggest(key, known)}`).join('\n');
  }
  const { description } = (issue.inst ?? {}) as Partial<z.ZodType>;
  if (issue.input === undefined && description) return `this is required: ${description}`;
  if (issue.code === 'invalid_value' && typeof issue.input === 'string') {
    return `${shown(issue.input)} is not a choice; ${suggest(issue.input, issue.values.map(String))}`;
  }
  const remedy = [...new Set(wanted(issue))].join(' or ');
  if (!remedy) return undefined;
  return `${issue.input === undefined ? 'this is required' : `${shown(issue.input)} does not fit`}; give ${remedy}`;
}

/** Whether a branch of a union took the value for its own kind, so that its complaint is the telling one. */
function isTelling([first]: readonly Issue[]): boolean {
  if (first.path.length > 0) return true;
  return wanted(first).length === 0 || (first.code === 'invalid_value' && first.values.length > 1);
}

function faults(issue: Issue, within: readonly PropertyKey[]): string[] {
  const path = [...within, ...issue.path];
  const branch = issue.code === 'invalid_union' ? issue.errors.find(isTelling) : undefined;
  if (branch) return branch.flatMap((inner) => faults(inner, path));
  const place = path
    .map((step, i) =>
      typeof step === 'number' ? `, item ${step + 1}` : `${i > 0 ? '.' : ''}${String(step).replace('\0', '')}`,
    )
    .join('');
  return [place ? `${place}: ${issue.message}` : issue.message];
}

/** `path` is where `given` lies in the user's input, such as `['read']`. */
export function validate<Output>(schema: z.ZodType<Output>, given: unknown, path: readonly string[] = []): Output {
  const parsed = schema.safeParse(given, { error: describe });
  if (parsed.success) return parsed.data;
  const lines = parsed.error.issues.flatMap((issue) => faults(issue, path));
  throw new InputError(lines.slice(0, MOST_FAULTS).join('\n'));
}
