/** Dates as people write them, with or without a time and a zone, as days since 1970 in UTC. */
import { DAY_MILLISECONDS, dateText } from '../dates.js';
import type { Notation, Reading } from './notation.js';

export const DAY_FIRST = 0;
export const MONTH_FIRST = 1;

const LONGEST = 64;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
/** The POSIX rule for years of two digits. */
const FIRST_SHORT_YEAR = 1969;
const SHORT_YEAR = `has a year of two digits, taken as ${FIRST_SHORT_YEAR} to ${FIRST_SHORT_YEAR + 99}`;

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const TIME =
  /(?:t|,? )(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?([ap]m)? ?(?:z|utc|gmt)?(?:([-+])(\d\d)(?::?([0-5]\d))?)?$/;
const YEAR_FIRST = /^(\d{4}|[-+]\d{6})([-/.])(\d\d?)\2(\d\d?)$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;
const DAY_THEN_NAME = /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[- /]?(?<month>[a-z]{3,9})\.?,?[- /]?(?<year>\d{4}|\d\d)$/;
const NAME_THEN_DAY = /^(?<month>[a-z]{3,9})\.?[- /](?<day>\d\d?)(?:st|nd|rd|th)?,?[- /](?<year>\d{4}|\d\d)$/;

/** The milliseconds from 1970 to the start of a day, or NaN if the calendar has no such day. */
function startOf(year: string, month: number, day: number): number {
  const fullYear = year.length === 2 ? FIRST_SHORT_YEAR + ((Number(year) + 2000 - FIRST_SHORT_YEAR) % 100) : +year;
  const date = new Date(0);
  date.setUTCFullYear(fullYear, month - 1, day);
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() : Number.NaN;
}

/** The milliseconds from midnight in UTC, or NaN if no clock shows this time. */
function timeOf(parts: RegExpExecArray): number {
  const [, hour, minute, second = '0', fraction = '0', half, sign, zoneHours = '0', zoneMinutes = '0'] = parts;
  if (+hour > (half ? 12 : 23) || +minute > 59 || +second > 59 || +zoneHours > 14) return Number.NaN;
  const hours = half ? (+hour % 12) + (half === 'pm' ? 12 : 0) : +hour;
  const offset = (sign === '-' ? -1 : 1) * (60 * +zoneHours + +zoneMinutes);
  return 1000 * (60 * (60 * hours + +minute - offset) + +second) + Math.round(1000 * Number(`0.${fraction}`));
}

interface Day {
  readonly year: string;
  readonly starts: readonly [dayFirst: number, monthFirst: number];
  readonly dotted?: boolean;
}

function onlyDay(year: string, month: number, day: number): Day {
  const start = startOf(year, month, day);
  return { year, starts: [start, start] };
}

function readDay(text: string): Day | undefined {
  const iso = YEAR_FIRST.exec(text);
  if (iso) return onlyDay(iso[1], +iso[3], +iso[4]);
  const named = (DAY_THEN_NAME.exec(text) ?? NAME_THEN_DAY.exec(text))?.groups;
  if (named) return onlyDay(named.year, MONTHS.findIndex((name) => name.startsWith(named.month)) + 1, +named.day);
  const [, first, mark, second, year] = YEAR_LAST.exec(text) ?? [];
  // 1.2.10 is a version or a code.
  if (year === undefined || (mark !== '/' && first.length + second.length < 4 && year.length === 2)) return undefined;
  return { year, starts: [startOf(year, +second, +first), startOf(year, +first, +second)], dotted: mark === '.' };
}

function readDate(cell: string): Reading | undefined {
  if (cell.length > LONGEST) return undefined;
  const text = cell.trim().toLowerCase().replace(/\s+/g, ' ').replace(WEEKDAY, '');
  const clock = TIME.exec(text);
  const day = readDay(text.slice(0, clock?.index));
  if (!day) return undefined;
  const time = clock ? timeOf(clock) : 0;
  const [dayFirst, monthFirst] = day.starts.map((start) => (start + time) / DAY_MILLISECONDS);
  if (Number.isNaN(dayFirst) && Number.isNaN(monthFirst)) return undefined;
  return {
    values: [dayFirst, monthFirst],
    unit: '',
    usual: day.dotted ? DAY_FIRST : undefined,
    doubt: day.year.length === 2 ? SHORT_YEAR : undefined,
  };
}

export const DATES: Notation = {
  noun: 'date',
  flags: ['--dates dmy', '--dates mdy'],
  read: readDate,
  show: (days) => dateText(Math.floor(days), 'date'),
};
