/** Makes a factor of a column's distinct spellings. */
import { suggest } from '../../wording.js';
import { type FactorColumn, factorColumn, foldCase } from '../table.js';
import { type ColumnSpec, shownCell } from './column-spec.js';
import type { Entry, TextCells } from './text-cells.js';

/** The level of each entry, or null for a gap. */
type Texts = readonly (string | null)[];

/** With more levels than this, and most cells different, a column holds identifiers or free text. */
const FEW_LEVELS = 20;

/**
 * A gap's spelling in quotes is text where the column also has bare cells, since its writer then quoted it on purpose.
 * That is how R, and Lacuna, tell the level "NA" from a gap.
 */
function textsOf({ gaps, asWritten }: ColumnSpec, entries: readonly Entry[]): Texts {
  const quotesOnPurpose = entries.some((entry) => !entry.quoted && entry.text !== '');
  return entries.map(({ text, quoted }) => {
    const literal = quoted && (asWritten || (quotesOnPurpose && text !== '' && !gaps.wasAdded(text)));
    return literal || !gaps.hasText(text) ? text : null;
  });
}

/** Gives the spellings that differ only in case the commonest of them, or the first of the commonest. */
function mergeCases(texts: Texts, entries: readonly Entry[]): Texts {
  const counts = new Map<string, number>();
  texts.forEach((text, code) => {
    if (text !== null) counts.set(text, (counts.get(text) ?? 0) + entries[code].count);
  });
  const commonestLast = [...counts].reverse().sort((a, b) => a[1] - b[1]);
  const spellingOf = new Map(commonestLast.map(([text]) => [foldCase(text), text]));
  return texts.map((text) => text && (spellingOf.get(foldCase(text)) ?? text));
}

function refuseCases(spec: ColumnSpec, texts: Texts, entries: readonly Entry[]): void {
  const firsts = new Map<string, Entry>();
  for (const entry of entries.filter((_, code) => texts[code] !== null)) {
    const folded = foldCase(entry.text);
    const first = firsts.get(folded) ?? entry;
    firsts.set(folded, first);
    if (first.text === entry.text) continue;
    const way = first.text.toLowerCase() === entry.text.toLowerCase() ? 'case' : 'its Unicode form';
    throw spec.refuse(
      entry.line,
      `${shownCell(entry.text)} differs only in ${way} from ${shownCell(first.text)} on line ${first.line}; ` +
        'pass --level-case merge if they are one level, or --level-case keep if they are two',
    );
  }
}

function settleCases(spec: ColumnSpec, texts: Texts, entries: readonly Entry[]): Texts {
  if (spec.levelCase === 'keep') return texts;
  const filled = entries.filter((_, code) => texts[code] !== null);
  if (spec.levelCase === 'merge' || filled.every(({ text }) => /^(true|false)$/i.test(text))) {
    return mergeCases(texts, entries);
  }
  const cells = filled.reduce((sum, { count }) => sum + count, 0);
  if (filled.length <= Math.max(FEW_LEVELS, cells / 2)) refuseCases(spec, texts, entries);
  return texts;
}

function orderedCodes(spec: ColumnSpec, levels: readonly string[], texts: Texts, entries: readonly Entry[]): number[] {
  const exact = new Map(levels.map((level, code) => [level, code]));
  const folded = new Map(spec.levelCase === 'merge' ? levels.map((level, code) => [foldCase(level), code]) : []);
  return texts.map((text, entry) => {
    const code = text === null ? -1 : (exact.get(text) ?? folded.get(foldCase(text)));
    if (code !== undefined) return code;
    const { line, text: cell } = entries[entry];
    const remedy = `correct it, or add it to the levels in --types; ${suggest(cell, levels)}`;
    throw spec.refuse(line, `${shownCell(cell)} is not a declared level; ${remedy}`);
  });
}

export function asFactor(spec: ColumnSpec, { entries, codes: blocks }: TextCells): FactorColumn {
  const { name, declared } = spec;
  const texts = textsOf(spec, entries);
  const ordered = typeof declared === 'object';
  const { levels, codes: levelOf } = ordered
    ? { levels: declared, codes: orderedCodes(spec, declared, texts, entries) }
    : factorColumn(name, settleCases(spec, texts, entries));
  const codes = blocks.join();
  for (let row = 0; row < codes.length; row++) codes[row] = levelOf[codes[row]];
  return { type: 'factor', name, levels, codes, ...(ordered && { ordered }) };
}
