/** Keeps the plan's rules true in one chain, as its draws change. Columns that no rule touches cost nothing here. */
import { columnNamed, type Table } from '../../table/table.js';
import { ancestry, applyRules, deniedRows, inputsOf, type Rule, withColumn } from './rules.js';
import { codedValues, fillColumn } from './variable.js';

export class Ruled {
  readonly #rules: readonly Rule[];
  readonly #ancestors: ReadonlyMap<string, ReadonlySet<string>>;
  readonly #touched: ReadonlySet<string>;
  readonly #observed: Table;
  #drawn: Table;
  #current: Table;

  constructor(rules: readonly Rule[], observed: Table) {
    this.#rules = rules;
    this.#ancestors = ancestry(rules);
    this.#touched = new Set(rules.flatMap((rule) => [rule.column, ...inputsOf(rule)]));
    this.#observed = observed;
    this.#drawn = observed;
    this.#current = applyRules(rules, observed, observed);
  }

  touches(name: string): boolean {
    return this.#touched.has(name);
  }

  /** Takes a draw for each of a column's gaps, and names the columns whose values may have changed. */
  update(name: string, draws: Float64Array): string[] {
    const column = fillColumn(columnNamed(this.#observed, name, 'data'), draws);
    const rules = this.#rules.filter((rule) => rule.column === name || this.#ancestors.get(rule.column)?.has(name));
    this.#drawn = withColumn(this.#drawn, column);
    const unmasked = rules
      .filter((rule) => !rule.formula)
      .reduce(
        (table, rule) => withColumn(table, columnNamed(this.#drawn, rule.column, 'data')),
        withColumn(this.#current, column),
      );
    this.#current = applyRules(rules, this.#observed, unmasked);
    return [...new Set([name, ...rules.map((rule) => rule.column)])];
  }

  /** Coded, for every row. */
  values(name: string): Float64Array {
    return codedValues(columnNamed(this.#current, name, 'data'));
  }

  /** The rows that fail an implied condition which depends on the named column. */
  denied(name: string): Set<number> {
    const rules = this.#rules.filter((rule) => this.#ancestors.get(rule.column)?.has(name));
    return deniedRows(rules, this.#observed, this.#current);
  }
}
