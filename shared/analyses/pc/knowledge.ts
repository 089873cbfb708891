/** The options that state background knowledge, and their translation from column names to numbered variables. */
import * as z from 'zod';
import { InputError } from '../../errors.js';
import { findCycle, findPath, targetsOf } from '../../methods/graph/paths.js';
import type { Arrow } from '../../methods/graph/pdag.js';
import { type Knowledge, runsBackwards } from '../../methods/pc/knowledge.js';
import { columnIndex, type Table } from '../../table/table.js';
import { quote, quotePath } from '../../wording.js';

const arrows = z.array(z.union([z.string(), z.array(z.string()).length(2)])).default([]);

export const knowledgeOptions = {
  tiers: z
    .array(z.union([z.string(), z.array(z.string())]))
    .default([])
    .describe('groups of columns, earliest first, as age+sex,bmi,chl: no arrow points to an earlier group')
    .meta({ placeholder: 'groups' }),
  required: arrows.describe("arrows that the graph must have, as 'a->b,b->c'").meta({ placeholder: 'arrows' }),
  forbidden: arrows
    .describe("arrows that the graph must not have, as 'a->b'; give both directions to forbid the edge")
    .meta({ placeholder: 'arrows' }),
};

type KnowledgeOptions = z.output<z.ZodObject<typeof knowledgeOptions>>;

/** Each column's tier, or −1. Text is one column's name if there is such a column, and otherwise names joined by `+`. */
function readTiers(table: Table, groups: KnowledgeOptions['tiers']): number[] {
  const names = new Set(table.columns.map(({ name }) => name));
  const split = (text: string): string[] => (names.has(text) ? [text] : text.split('+').map((name) => name.trim()));
  const tiers = table.columns.map(() => -1);
  for (const [tier, group] of groups.entries()) {
    for (const name of typeof group === 'string' ? split(group) : group) {
      const column = columnIndex(table, name, 'tiers');
      if (tiers[column] >= 0 && tiers[column] !== tier) {
        throw new InputError(`tiers: ${quote(name)} is in tiers ${tiers[column] + 1} and ${tier + 1}; keep it in one`);
      }
      tiers[column] = tier;
    }
  }
  return tiers;
}

function readArrow(table: Table, given: string | readonly string[], option: string): Arrow {
  const ends = typeof given === 'string' ? given.split('->').map((name) => name.trim()) : given;
  if (ends.length !== 2) {
    throw new InputError(
      `${option}: ${quote(String(given))} is not an arrow; write 'cause->effect', with the quotes in a shell, or [["cause", "effect"]]`,
    );
  }
  const [from, to] = ends.map((name) => columnIndex(table, name, option));
  if (from === to) throw new InputError(`${option}: ${quotePath(ends)} joins a column to itself; name two columns`);
  return [from, to];
}

function refuseContradictions({ tiers, required, forbidden }: Knowledge, names: readonly string[]): void {
  const shown = (path: readonly number[]): string => quotePath(path.map((column) => names[column]));
  const children = targetsOf(names.length, required);
  const both = forbidden.find(([from, to]) => children[from].includes(to));
  if (both) throw new InputError(`required: ${shown(both)} is also forbidden; drop one of the two`);
  const cycle = findCycle(children);
  if (cycle) throw new InputError(`required: ${shown(cycle)} is a cycle; drop one of its arrows`);
  for (const start of tiers.keys()) {
    const path = tiers[start] > 0 ? findPath(children, start, (end) => runsBackwards(tiers, start, end)) : undefined;
    if (!path) continue;
    const [late, early] = [tiers[start] + 1, tiers[path[path.length - 1]] + 1];
    throw new InputError(
      `required: ${shown(path)} runs from tier ${late} back to tier ${early}; drop an arrow or change the tiers`,
    );
  }
}

/**
 * Checks the knowledge against the table, and numbers it as `variables`, the names of the columns in the graph. Other
 * columns may stand in a tier or a forbidden arrow, where they change nothing, but not in a required one.
 */
export function resolveKnowledge(table: Table, options: KnowledgeOptions, variables: readonly string[]): Knowledge {
  const names = table.columns.map(({ name }) => name);
  const tiers = readTiers(table, options.tiers);
  const required = options.required.map((given) => readArrow(table, given, 'required'));
  const forbidden = options.forbidden.map((given) => readArrow(table, given, 'forbidden'));
  refuseContradictions({ tiers, required, forbidden }, names);
  const numbers = new Map(variables.map((name, variable) => [name, variable]));
  const numberOf = (column: number): number => numbers.get(names[column]) ?? -1;
  const unused = required.flat().find((column) => numberOf(column) < 0);
  if (unused !== undefined) {
    throw new InputError(
      `required: column ${quote(names[unused])} is excluded or set aside, so it can have no edge; drop its arrows`,
    );
  }
  const renumber = ([from, to]: Arrow): Arrow => [numberOf(from), numberOf(to)];
  const tierOf = new Map(names.map((name, column) => [name, tiers[column]]));
  return {
    tiers: variables.map((name) => tierOf.get(name) ?? -1),
    required: required.map(renumber),
    forbidden: forbidden.map(renumber).filter((arrow) => !arrow.includes(-1)),
  };
}
