/**
 * Turns a flag's text into the value that its schema asks for: `20`, `true`, lists as `a,b` or `1:30`, and names with
 * values as `bmi=pmm,hyp=logistic`. JSON works for any list or object. Text that fits nothing is passed on as it is,
 * for validation to refuse in its own words.
 */
import type * as z from 'zod';
import { InputError, messageOf } from '../shared/errors.js';

export type Schema = z.core.JSONSchema.JSONSchema;

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const RANGE = /^(\d{1,6}):(\d{1,6})$/;
const PAIR = /^([^=<>!]+)=(?!=)(.*)$/s;
const TRUTHS = new Map([
  ['true', true],
  ['false', false],
]);

/** The alternatives that a schema allows. */
export function branchesOf(schema: unknown): Schema[] {
  if (typeof schema !== 'object' || schema === null) return [];
  const { anyOf, oneOf, type } = schema as Schema;
  if (Array.isArray(type)) return type.map((one) => ({ ...schema, type: one }));
  return (anyOf ?? oneOf)?.flatMap(branchesOf) ?? [schema as Schema];
}

/** Splits at the commas that are outside brackets, backticks and quotes. An apostrophe within a word opens nothing. */
function splitItems(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const [piece] of text.matchAll(/`[^`]*`|(?<![\p{L}\p{N}])(?:"[^"]*"|'[^']*')|./gsu)) {
    if ('([{'.includes(piece)) depth++;
    else if (')]}'.includes(piece)) depth--;
    if (piece === ',' && depth <= 0) items.push('');
    else items[items.length - 1] += piece;
  }
  return items.map((item) => item.trim());
}

function listOf(text: string, schema: Schema): unknown[] {
  return splitItems(text).flatMap((item, i) => {
    const itemSchema = schema.prefixItems?.[i] ?? schema.items;
    const [, from, to] = RANGE.exec(item)?.map(Number) ?? [];
    if (from <= to && typeof flagValue('1', itemSchema) === 'number') {
      return Array.from({ length: to - from + 1 }, (_, step) => from + step);
    }
    return [flagValue(item.replace(/^`(.*)`$/s, '$1'), itemSchema)];
  });
}

/** An item without `=` continues the value before it, as in `k=1,3,5`. */
function pairsOf(text: string, schema: Schema): object {
  const pairs: [name: string, value: string][] = [];
  for (const item of splitItems(text)) {
    const [, name, value] = PAIR.exec(item) ?? [];
    if (name === undefined) pairs[pairs.length - 1][1] += `,${item}`;
    else pairs.push([name.trim().replace(/^`(.*)`$/s, '$1'), value.trim()]);
  }
  const schemaOf = (name: string): unknown =>
    Object.hasOwn(schema.properties ?? {}, name) ? schema.properties?.[name] : schema.additionalProperties;
  return Object.fromEntries(pairs.map(([name, value]) => [name, flagValue(value, schemaOf(name))]));
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`${text} is not valid JSON (${messageOf(error)}); put names and text in double quotes`);
  }
}

export function flagValue(text: string, schema: unknown): unknown {
  const branches = branchesOf(schema);
  const branch = (...types: string[]): Schema | undefined => branches.find(({ type }) => types.includes(String(type)));
  const list = branch('array');
  const object = branch('object');
  if (branch('number', 'integer') && NUMBER.test(text)) return Number(text);
  if (branch('boolean') && TRUTHS.has(text.toLowerCase())) return TRUTHS.get(text.toLowerCase());
  if ((list && text.startsWith('[')) || (object && text.startsWith('{'))) return parseJson(text);
  const items = splitItems(text);
  if (object && PAIR.test(items[0])) return pairsOf(text, object);
  return list && (items.length > 1 || RANGE.test(text) || !branch('string')) ? listOf(text, list) : text;
}

/** A flag given again adds to a list or an object, and replaces anything else. */
export function mergeValues(before: unknown, next: unknown, schema: Schema): unknown {
  const isRecord = (value: unknown): value is object => typeof value === 'object' && !Array.isArray(value);
  if (before === undefined) return next;
  if (isRecord(before) && isRecord(next)) return { ...before, ...next };
  return branchesOf(schema).some(({ type }) => type === 'array') ? [before, next].flat() : next;
}
