/** Parses R's arithmetic, comparisons and calls into a tree, by precedence climbing. Nothing is ever run as code. */
import { quote } from '../../wording.js';
import { refusal, type Source, type Token, tokenise } from './tokens.js';

export type Expression = { readonly position: number } & (
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'string'; readonly value: string }
  | { readonly kind: 'logical'; readonly value: boolean }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'group'; readonly operand: Expression }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'call'; readonly name: string; readonly operands: readonly Expression[] }
);

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

const MAX_NESTING = 50;
/** How tightly each operator binds, as in R. */
const BINARY = new Map(
  Object.entries({ '~': 1, '|': 2, '&': 3, '+': 6, '-': 6, '*': 7, '/': 7, ':': 8, '^': 10 }).concat(
    ['==', '!=', '<', '<=', '>', '>='].map((comparison) => [comparison, 5]),
  ),
);
const UNARY = new Map(Object.entries({ '~': 1, '!': 4, '+': 9, '-': 9 }));
const COMPARISON = BINARY.get('==');

class Parser {
  readonly #source: Source;
  readonly #tokens: readonly Token[];
  #next = 0;

  constructor(source: Source) {
    this.#source = source;
    this.#tokens = tokenise(source);
  }

  whole(): Expression {
    const expression = this.#expression(0, 0);
    if (this.#token.kind !== 'end') throw this.#unexpected('an operator');
    return expression;
  }

  get #token(): Token {
    return this.#tokens[this.#next];
  }

  #accept(symbol: string): boolean {
    const found = this.#token.kind === 'symbol' && this.#token.text === symbol;
    if (found) this.#next++;
    return found;
  }

  #unexpected(wanted: string): Error {
    const { kind, text, position } = this.#token;
    const found = kind === 'end' ? 'the end' : quote(text);
    const remedy = kind === 'name' ? '; a name with spaces or a leading digit goes in `backticks`' : '';
    return refusal(this.#source, position, `expected ${wanted} but found ${found}${remedy}`);
  }

  /** Reads for as long as the operators bind more tightly than `floor`. */
  #expression(floor: number, depth: number): Expression {
    if (depth > MAX_NESTING) {
      throw refusal(this.#source, this.#token.position, `this is nested more than ${MAX_NESTING} deep; simplify it`);
    }
    let left = this.#operand(depth + 1);
    while (this.#token.kind === 'symbol') {
      const { text: operator, position } = this.#token;
      const power = BINARY.get(operator) ?? 0;
      if (power <= floor) break;
      if (power === COMPARISON && left.kind === 'binary' && BINARY.get(left.operator) === COMPARISON) {
        throw refusal(this.#source, position, 'comparisons do not chain; join them with &');
      }
      this.#next++;
      const right = this.#expression(operator === '^' ? power - 1 : power, depth + 1);
      left = { kind: 'binary', operator, left, right, position };
    }
    return left;
  }

  #operand(depth: number): Expression {
    const { kind, text, position } = this.#token;
    if (this.#accept('(')) {
      const operand = this.#expression(0, depth);
      if (!this.#accept(')')) throw this.#unexpected('")"');
      return { kind: 'group', operand, position };
    }
    const power = UNARY.get(text);
    if (power !== undefined && this.#accept(text)) {
      return { kind: 'unary', operator: text, operand: this.#expression(power, depth), position };
    }
    if (kind === 'symbol' || kind === 'end') throw this.#unexpected('a name or a number');
    this.#next++;
    if (kind === 'string') return { kind, value: text, position };
    if (kind === 'number') {
      if (!Number.isFinite(Number(text))) throw refusal(this.#source, position, `${text} is too large a number`);
      return { kind, value: Number(text), position };
    }
    if (kind === 'name' && /^(TRUE|FALSE)$/.test(text)) return { kind: 'logical', value: text === 'TRUE', position };
    if (this.#accept('(')) return { kind: 'call', name: text, operands: this.#operands(depth), position };
    return { kind: 'name', name: text, position };
  }

  #operands(depth: number): Expression[] {
    const operands: Expression[] = [];
    while (!this.#accept(')')) {
      if (operands.length > 0 && !this.#accept(',')) throw this.#unexpected('"," or ")"');
      operands.push(this.#expression(0, depth));
    }
    return operands;
  }
}

export function parseExpression(source: Source): Expression {
  return new Parser(source).whole();
}

/** The columns that an expression reads, each once, in order of appearance. */
export function columnsIn(expression: Expression): string[] {
  if (expression.kind === 'name') return [expression.name];
  if (expression.kind === 'binary') return [...new Set(columnsIn(expression.left).concat(columnsIn(expression.right)))];
  if (expression.kind === 'call') return [...new Set(expression.operands.flatMap(columnsIn))];
  return 'operand' in expression ? columnsIn(expression.operand) : [];
}
