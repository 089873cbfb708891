/** Makes flags and their help from an options schema. */
import { type Command, Option } from 'commander';
import * as z from 'zod';
import { InputError } from '../shared/errors.js';
import { branchesOf, flagValue, mergeValues, type Schema } from './flag-values.js';

const PLACEHOLDERS = new Map([
  ['integer', 'n'],
  ['number', 'x'],
  ['array', 'list'],
  ['object', 'name=value'],
]);

function choicesOf(schema: unknown): unknown[] {
  return branchesOf(schema).flatMap((branch) => branch.enum ?? choicesOf(branch.items ?? branch.additionalProperties));
}

function helpOf(schema: Schema, required: boolean): string {
  const description = schema.description ?? '';
  const choices = [...new Set(choicesOf(schema).map(String))];
  const unsaid = choices.some((choice) => !description.includes(choice));
  const preset = typeof schema.default === 'object' ? Object.values(schema.default ?? {}).join(',') : schema.default;
  const notes = [
    ...(unsaid ? [choices.join(', ')] : []),
    ...(required ? ['required'] : []),
    ...(preset === undefined || preset === '' ? [] : [`default: ${preset}`]),
  ];
  return notes.length > 0 ? `${description} (${notes.join('; ')})` : description;
}

function flagsOf(name: string, schema: Schema, required: boolean): Option[] {
  const flag = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const placeholder = schema.placeholder ?? PLACEHOLDERS.get(String(branchesOf(schema)[0].type)) ?? 'text';
  const isSwitch = schema.type === 'boolean';
  const option = new Option(`--${flag} ${isSwitch ? '[true|false]' : `<${placeholder}>`}`, helpOf(schema, required));
  option.argParser((text: string, before: unknown) => {
    try {
      return mergeValues(before, flagValue(text, schema), schema);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`--${flag}: ${error.message}`) : error;
    }
  });
  return isSwitch ? [option, new Option(`--no-${flag}`).hideHelp()] : [option];
}

/** Adds a flag for each field but those in `except`. The function that it gives back reads the fields that the user set. */
export function addFlags(
  command: Command,
  heading: string,
  fields: z.ZodType,
  except: readonly string[] = [],
): () => Record<string, unknown> {
  const { properties = {}, required = [] } = z.toJSONSchema(fields, { io: 'input', unrepresentable: 'any' });
  for (const [name, schema] of Object.entries(properties)) {
    if (except.includes(name)) continue;
    for (const option of flagsOf(name, schema as Schema, required.includes(name))) {
      command.addOption(option.helpGroup(heading));
    }
  }
  return () => Object.fromEntries(Object.entries(command.opts()).filter(([name]) => Object.hasOwn(properties, name)));
}
