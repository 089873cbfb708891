/** Looks at the start of a text, so that what is not a delimited table is named rather than misread. */
import { InputError } from '../../errors.js';

/** Patterns over the first bytes, read as Latin-1. The first that matches gives the message. */
const OTHER_FORMATS: readonly (readonly [pattern: RegExp, problem: string])[] = [
  [/^(\$FL[23]|<stata_dta>|RD[AX][23]\n|HEADER RECORD\*)/, 'this is a file of SPSS, Stata, R or SAS'],
  [/\0/, 'this is not text'],
  [/^\s*<(\?xml|!doctype|html|table)/i, 'this is HTML or XML'],
];

export function checkIsText(start: string, file: string): void {
  const [, problem] = OTHER_FORMATS.find(([pattern]) => pattern.test(start)) ?? [];
  if (problem) throw new InputError(`${file}: ${problem}; save the table as CSV in UTF-8`);
}
