/** Dates are days since 1970-01-01 in UTC, so that models can use them. People see them in ISO 8601. */
import type { DateFormat, NumberColumn } from './table.js';

export const DAY_MILLISECONDS = 86_400_000;

/** A date to the nearest day, or a time to the millisecond. A value beyond the calendar is left a number. */
export function dateText(days: number, format: DateFormat): string {
  const moment = new Date(Math.round((format === 'date' ? Math.round(days) : days) * DAY_MILLISECONDS));
  if (Number.isNaN(moment.getTime())) return String(days);
  const text = moment.toISOString();
  return format === 'date' ? text.slice(0, text.indexOf('T')) : text.replace('.000Z', 'Z');
}

/** By default a column holds dates if every value is a midnight, and otherwise times. */
export function dateColumn(name: string, values: Float64Array, format?: DateFormat): NumberColumn {
  const hasTimes = values.some((days) => Math.abs(days % 1) > 0);
  return { type: 'number', name, values, format: format ?? (hasTimes ? 'datetime' : 'date') };
}
