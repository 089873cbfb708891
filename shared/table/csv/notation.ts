/** Numbers and dates can each be written in two conventions, and some cells, such as 1,234 and 01/02/2024, fit both. */

/** One of a notation's two conventions. */
export type Side = 0 | 1;

export interface Reading {
  /** The value in each convention, or NaN where the text does not fit it. */
  readonly values: readonly [number, number];
  /** A percent or currency sign, or nothing. */
  readonly unit: string;
  /** The convention to take when neither an option nor the column says. */
  readonly usual?: Side;
  /** Why the cell is read only when an option is given. */
  readonly doubt?: string;
}

export interface Notation {
  readonly noun: 'number' | 'date';
  /** The flags that choose each convention. */
  readonly flags: readonly [string, string];
  /** Undefined if the text fits neither convention. */
  read(text: string): Reading | undefined;
  show(value: number): string;
}

/** The only convention that the cell fits, if there is just one. */
export function sideProved({ values }: Reading): Side | undefined {
  if (Number.isNaN(values[0])) return 1;
  return Number.isNaN(values[1]) ? 0 : undefined;
}

/** What an option, or else the cells of a whole file, say of a notation. */
export class Convention {
  private readonly proved = new Set<Side>();

  constructor(
    readonly notation: Notation,
    readonly chosen: Side | undefined,
  ) {}

  note(side: Side): void {
    this.proved.add(side);
  }

  /** Undefined if no column proves a convention, or if columns differ. */
  get side(): Side | undefined {
    return this.chosen ?? (this.proved.size === 1 ? [...this.proved][0] : undefined);
  }
}
