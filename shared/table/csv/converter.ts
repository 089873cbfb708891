/** Gives values to the cells of one column of numbers or dates, all in one convention and one unit. */
import { quote } from '../../wording.js';
import { type ColumnSpec, orAsFactor, shownCell, wordProblem } from './column-spec.js';
import { type Convention, type Notation, type Reading, type Side, sideProved } from './notation.js';

interface Place {
  readonly text: string;
  readonly line: number;
}

export function doubtProblem(spec: ColumnSpec, { flags, show }: Notation, text: string, { values }: Reading): string {
  const choices = flags.map((flag, side) => `${flag} for ${show(values[side])}`).join(', or ');
  return `${shownCell(text)} can be read in two ways; pass ${choices}${orAsFactor(spec)}`;
}

export class Converter {
  /** The first cell that fits only one convention. */
  private proof: (Place & { readonly side: Side }) | undefined;
  /** The first cell with a unit. */
  private marked: (Place & { readonly unit: string }) | undefined;

  constructor(
    private readonly spec: ColumnSpec,
    readonly convention: Convention,
  ) {}

  /** The convention that an option or this column has settled. */
  get side(): Side | undefined {
    return this.convention.chosen ?? this.proof?.side;
  }

  /** Takes a cell as evidence, for the column and the file. */
  witness(text: string, line: number, reading: Reading): void {
    const side = sideProved(reading);
    if (side === undefined || this.proof) return;
    this.proof = { text, line, side };
    this.convention.note(side);
  }

  convert(text: string, line: number, reading = this.convention.notation.read(text)): number {
    const { spec, convention } = this;
    const { notation } = convention;
    if (!reading) throw spec.refuse(line, wordProblem(spec, notation, text));
    this.witness(text, line, reading);
    this.checkUnit(text, line, reading.unit);
    const { values, doubt } = reading;
    if (doubt && convention.chosen === undefined) {
      const remedy = `pass ${notation.flags.join(' or ')} if that is right, or write it in full`;
      throw spec.refuse(line, `${shownCell(text)} ${doubt}; ${remedy}${orAsFactor(spec)}`);
    }
    const side = this.side ?? reading.usual ?? convention.side;
    if (side === undefined && values[0] !== values[1])
      throw spec.refuse(line, doubtProblem(spec, notation, text, reading));
    const value = values[side ?? 0];
    if (Number.isNaN(value)) throw this.misfit(text, line);
    if (spec.declared === 'date' && !Number.isInteger(value)) {
      throw spec.refuse(line, `${shownCell(text)} has a time of day; pass --types ${quote(`${spec.name}=datetime`)}`);
    }
    return spec.gaps.numbers.includes(value) && notation.noun === 'number' ? Number.NaN : value;
  }

  private checkUnit(text: string, line: number, unit: string): void {
    if (unit === '') return;
    this.marked ??= { text, line, unit };
    if (unit !== this.marked.unit) throw this.clash(text, line, 'has another unit than', this.marked);
  }

  private misfit(text: string, line: number): Error {
    const { chosen, notation } = this.convention;
    if (chosen === undefined && this.proof) return this.clash(text, line, 'is written in another way than', this.proof);
    const problem = `${shownCell(text)} does not fit ${notation.flags[chosen ?? 0]}; correct the cell or the option`;
    return this.spec.refuse(line, problem + orAsFactor(this.spec));
  }

  private clash(text: string, line: number, how: string, other: Place): Error {
    const problem = `${shownCell(text)} ${how} ${shownCell(other.text)} on line ${other.line}; write them alike`;
    return this.spec.refuse(line, problem + orAsFactor(this.spec));
  }
}
