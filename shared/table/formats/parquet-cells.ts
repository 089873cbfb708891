/** Turns Parquet's stored values into cells, without the rounding of a detour through doubles. */
import type { SchemaElement } from 'hyparquet';
import { InputError } from '../../errors.js';
import { decodeText } from '../csv/batch.js';
import { type GridCell, momentText } from './grid.js';

type CellReader = (value: unknown) => GridCell;

/** A decimal is stored as an integer, or as the bytes of one in two's complement, most significant first. */
function decimalCell(value: unknown, scale: number): GridCell {
  const whole =
    value instanceof Uint8Array
      ? BigInt.asIntN(8 * value.length, BigInt(`0x0${Buffer.from(value).toString('hex')}`))
      : BigInt(value as number | bigint);
  return scale === 0 ? { digits: String(whole) } : Number(`${whole}e${-scale}`);
}

/** The shortest decimal that is the same single, so that 7.4 stays 7.4 as it would in a CSV file. */
function singleCell(value: number): number {
  for (let digits = 6; digits <= 9; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
  return value;
}

function plainCell(value: unknown, where: string): GridCell {
  if (typeof value === 'bigint') return { digits: String(value) };
  if (value instanceof Date) return momentText(value.getTime(), 'datetime');
  if (!(value instanceof Uint8Array)) return value as GridCell;
  const text = decodeText(value, 0, value.length);
  if (text === undefined || text.includes('\0')) throw new InputError(`${where}: it holds bytes, not text; drop it`);
  return text;
}

/** Takes the annotation off a column that is converted here, so that the library hands over what is stored. */
export function cellReader(element: SchemaElement, where: string): CellReader {
  const { logical_type: logical, converted_type: converted = '' } = element;
  const kind = logical?.type ?? converted.replace(/_(MILLIS|MICROS)$/, '');
  if (kind === 'INTERVAL' || kind === 'BSON') {
    throw new InputError(`${where}: the type ${kind} is not read; convert it to numbers or text`);
  }
  if (['DECIMAL', 'DATE', 'TIME', 'JSON'].includes(kind)) {
    element.logical_type = undefined;
    element.converted_type = undefined;
  }
  if (kind === 'DECIMAL') {
    const scale = logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
    return (value) => decimalCell(value, scale);
  }
  if (kind === 'DATE') return (value) => momentText(Number(value) * 86_400_000, 'date');
  if (kind === 'TIME') {
    const unit = logical?.type === 'TIME' ? logical.unit : converted.slice('TIME_'.length);
    const perMillisecond = 1000 ** ['MILLIS', 'MICROS', 'NANOS'].indexOf(unit);
    return (value) => momentText(Number(value) / perMillisecond, 'time');
  }
  return element.type === 'FLOAT' ? (value) => singleCell(Number(value)) : (value) => plainCell(value, where);
}
