/** The methods that fill gaps, by name: those of the registry, and those that carry values forward. */
import { CARRY_METHODS, type CarryMethod, carryForward } from '../../methods/imputers/carry.js';
import { type Path, pathOf, pointByPoint } from '../../methods/imputers/cells.js';
import type { Imputer } from '../../methods/imputers/imputer.js';
import { imputers } from '../../methods/imputers/registry.js';
import type { Table } from '../../table/table.js';
import { type DataSettings, visitsOf } from './data.js';

export interface Method extends Pick<Imputer, 'parameters' | 'understatesVariance' | 'defaults' | 'climbing'> {
  path(table: Table, settings: DataSettings): Path;
}

export function isCarry(name: string): name is CarryMethod {
  return CARRY_METHODS.some((method) => method === name);
}

function carryMethod(name: CarryMethod): Method {
  return {
    parameters: {},
    understatesVariance: true,
    defaults: () => ({}),
    path: (table, settings) =>
      pointByPoint((data, _, { warn }) => carryForward(data, visitsOf(table, settings), name, warn)),
  };
}

export function methodNamed(name: string): Method {
  if (isCarry(name)) return carryMethod(name);
  const imputer = imputers.find((entry) => entry.name === name);
  if (!imputer) throw new RangeError(`no imputer is named ${name}`);
  return { ...imputer, path: () => pathOf(imputer) };
}

/** Rows `from` up to, but not including, `to`. */
export interface Block {
  readonly from: number;
  readonly to: number;
}

/** Even blocks of `count` rows, or one block if the method works on the whole matrix at once. */
export function blocksOf(path: Path, count: number, shape: { rows: number; columns: number }): Block[] {
  const blocks = Math.ceil(count / Math.max(1, path.blockRows?.(shape.rows, shape.columns) ?? count));
  const edge = (block: number): number => Math.floor((block * count) / blocks);
  return Array.from({ length: blocks }, (_, block) => ({ from: edge(block), to: edge(block + 1) }));
}
