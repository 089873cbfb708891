/** Writes an expression as R would, so that `I(x ^ 2+1)` names the same term here and there: `I(x^2 + 1)`. */
import type { Expression } from './expression.js';

const PLAIN_NAME = /^(?!\.\d)[\p{L}.][\p{L}\p{M}\p{N}._]*$/u;
const RESERVED = /^(if|else|repeat|while|function|for|in|next|break|TRUE|FALSE|NULL|Inf|NaN|NA)$/;
const UNSPACED = new Set(['^', '/', ':']);

function quoted(text: string, mark: string): string {
  return mark + text.replaceAll('\\', '\\\\').replaceAll(mark, `\\${mark}`) + mark;
}

/** Fifteen significant digits, in fixed notation unless scientific is shorter. */
export function numberLabel(value: number): string {
  const [mantissa, power] = Number(value.toPrecision(15)).toExponential().split('e');
  const scientific = `${mantissa}e${power[0]}${power.slice(1).padStart(2, '0')}`;
  const decimals = Math.max(0, mantissa.replace(/\D/g, '').length - 1 - Number(power));
  if (Math.abs(Number(power)) > 20) return scientific;
  const fixed = value.toFixed(decimals);
  return fixed.length <= scientific.length ? fixed : scientific;
}

function nameLabel(name: string): string {
  return PLAIN_NAME.test(name) && !RESERVED.test(name) ? name : quoted(name, '`');
}

export function labelOf(expression: Expression): string {
  switch (expression.kind) {
    case 'number':
      return numberLabel(expression.value);
    case 'string':
      return quoted(expression.value, '"');
    case 'logical':
      return expression.value ? 'TRUE' : 'FALSE';
    case 'name':
      return nameLabel(expression.name);
    case 'group':
      return `(${labelOf(expression.operand)})`;
    case 'unary':
      return expression.operator + labelOf(expression.operand);
    case 'call':
      return `${nameLabel(expression.name)}(${expression.operands.map(labelOf).join(', ')})`;
    case 'binary': {
      const space = UNSPACED.has(expression.operator) ? '' : ' ';
      return [labelOf(expression.left), expression.operator, labelOf(expression.right)].join(space);
    }
  }
}
