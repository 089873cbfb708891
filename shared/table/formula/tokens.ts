/** Splits an expression into R's tokens, each with its position, so that a refusal can point at its cause. */
import { InputError } from '../../errors.js';
import { quote } from '../../wording.js';

/** What a user wrote, and the option that held it. */
export interface Source {
  readonly option: string;
  readonly text: string;
}

export interface Token {
  readonly kind: 'number' | 'name' | 'backticked' | 'string' | 'symbol' | 'end';
  /** Without quotes or escapes. */
  readonly text: string;
  readonly position: number;
}

/** A chain such as `a + b + …` is as deep as it is long, so this also bounds every walk of the tree. */
const MAX_TOKENS = 2000;
const EXCERPT_RADIUS = 30;
const PATTERNS = [
  ['number', /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y],
  ['name', /[\p{L}.][\p{L}\p{M}\p{N}._]*/uy],
  ['symbol', /[<>=!]=|[-+*/^:~(),<>!&|]/y],
] as const;
const REMEDIES = new Map([
  ['=', 'compare with ==, and give arguments without names'],
  ['%', 'operators such as %in% are not supported'],
]);

export function refusal({ option, text }: Source, position: number, problem: string): InputError {
  const [from, to] = [Math.max(0, position - EXCERPT_RADIUS), position + EXCERPT_RADIUS];
  const excerpt = `${from > 0 ? '…' : ''}${text.slice(from, to)}${to < text.length ? '…' : ''}`;
  return new InputError(`${option}: ${problem} (at character ${position + 1} of ${quote(excerpt)})`);
}

function readQuoted(source: Source, position: number): [token: Token, end: number] {
  const mark = source.text[position];
  let text = '';
  for (let at = position + 1; at < source.text.length; at++) {
    if (source.text[at] === mark) return [{ kind: mark === '`' ? 'backticked' : 'string', text, position }, at + 1];
    if (source.text[at] === '\\') at++;
    text += source.text.charAt(at);
  }
  throw refusal(source, position, `this ${mark} is never closed; add another`);
}

function readToken(source: Source, position: number): [token: Token, end: number] {
  const character = String.fromCodePoint(source.text.codePointAt(position) ?? 0);
  if ('`"\''.includes(character)) return readQuoted(source, position);
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = position;
    const match = pattern.exec(source.text);
    if (match) return [{ kind, text: match[0], position }, pattern.lastIndex];
  }
  const remedy = REMEDIES.get(character) ?? "if it is part of a column's name, put the name in `backticks`";
  throw refusal(source, position, `unexpected ${quote(character)}; ${remedy}`);
}

/** The last token is always `end`. */
export function tokenise(source: Source): Token[] {
  const tokens: Token[] = [];
  for (let position = 0; position < source.text.length; ) {
    if (/\s/.test(source.text[position])) {
      position++;
      continue;
    }
    if (tokens.length === MAX_TOKENS) {
      throw refusal(source, position, `there are more than ${MAX_TOKENS} names and operators; shorten it`);
    }
    const [token, end] = readToken(source, position);
    tokens.push(token);
    position = end;
  }
  return [...tokens, { kind: 'end', text: '', position: source.text.length }];
}
