/** The options of `impute`, and their check against the table. Each method's parameters are options too. */
import * as z from 'zod';
import { InputError } from '../../errors.js';
import { CARRY_METHODS } from '../../methods/imputers/carry.js';
import { LOSSES } from '../../methods/imputers/hiding.js';
import type { Candidates } from '../../methods/imputers/imputer.js';
import { imputers } from '../../methods/imputers/registry.js';
import { checkBandwidth } from '../../methods/neighbours/bandwidth.js';
import { expandValues, valuesSchema } from '../../methods/tuning/values.js';
import type { Table } from '../../table/table.js';
import { quote } from '../../wording.js';
import { excludeOption, saveModelOption } from '../options.js';
import { type DataSettings, sortColumns, visitsOf } from './data.js';
import { isCarry, methodNamed } from './methods.js';
import { checkSavable } from './saving.js';

/** Spelled out so that the library's options have types. A test holds it to the registry. */
const PARAMETER_NAMES = [
  'iterations',
  'k',
  'q',
  'kernel',
  'bandwidth',
  'correlation',
  'rank',
  'basis',
  'lambda',
  'trees',
  'mtry',
] as const;

type ParameterName = (typeof PARAMETER_NAMES)[number];

function ownersOf(parameter: string): string[] {
  return imputers.filter(({ parameters }) => parameter in parameters).map(({ name }) => name);
}

function parameterOption(name: string): z.ZodOptional<typeof valuesSchema> {
  const meanings = new Map<string, string[]>();
  for (const owner of ownersOf(name)) {
    const { description } = methodNamed(owner).parameters[name];
    meanings.set(description, [...(meanings.get(description) ?? []), owner]);
  }
  const help = [...meanings].map(([description, owners]) => `${owners.join(', ')}: ${description}`).join('; ');
  return valuesSchema.optional().describe(help).meta({ placeholder: 'values' });
}

const columnOption = z.string().optional();
const commonOptions = {
  method: z
    .enum(['auto', ...imputers.map(({ name }) => name), ...CARRY_METHODS, 'indicator', 'listwise'])
    .default('auto')
    .describe('how to fill the gaps; auto compares the methods')
    .meta({ placeholder: 'name' }),
  scale: z.boolean().default(true).describe('standardise the columns inside, and return the original units'),
  exclude: excludeOption,
  subject: columnOption
    .describe("locf, bocf: the column that names each row's subject")
    .meta({ placeholder: 'column' }),
  time: columnOption.describe("locf, bocf: the column that orders a subject's rows").meta({ placeholder: 'column' }),
  repeats: z.int().min(1).max(1000).default(5).describe('times that cells are hidden, to choose among candidates'),
  hide: z.number().gt(0).max(0.9).default(0.1).describe('share of the observed cells to hide each time'),
  loss: z.enum(LOSSES).default('msie').describe('mean squared (msie) or absolute (maie) error of the hidden cells'),
};

const parameterOptions = Object.fromEntries(PARAMETER_NAMES.map((name) => [name, parameterOption(name)])) as Record<
  ParameterName,
  z.ZodOptional<typeof valuesSchema>
>;

export const imputeOptions = z.strictObject({ ...commonOptions, ...parameterOptions, saveModel: saveModelOption });

export type ImputeOptions = z.output<typeof imputeOptions>;

/**
 * The methods that the job runs. `auto` compares the best guesses: noise could only raise a method's loss.
 * `regression` stands for `em`, which fits the same lines at a cost that is cubic in the columns.
 */
export function methodsOf({ method, subject, time }: ImputeOptions): string[] {
  if (method !== 'auto') return [method];
  const guesses = imputers
    .filter(({ name, understatesVariance }) => understatesVariance && name !== 'em')
    .map(({ name }) => name);
  return subject === undefined && time === undefined ? guesses : [...guesses, ...CARRY_METHODS];
}

export function settingsOf({ exclude, scale, subject, time }: ImputeOptions): DataSettings {
  return { exclude, scale, subject: subject ?? null, time: time ?? null };
}

/** The values that the options give for a method's parameters. */
export function givenValues(method: string, options: ImputeOptions): Candidates {
  const { parameters } = methodNamed(method);
  return Object.fromEntries(
    PARAMETER_NAMES.flatMap((name) => {
      const values = options[name];
      return name in parameters && values !== undefined ? [[name, expandValues(values, parameters[name], name)]] : [];
    }),
  );
}

function checkOwners(options: ImputeOptions, option: keyof ImputeOptions, owners: readonly string[]): void {
  if (options[option] === undefined || methodsOf(options).some((method) => owners.includes(method))) return;
  throw new InputError(
    `${option}: method ${quote(options.method)} does not use this option; remove it, or choose ${owners.join(' or ')}`,
  );
}

export function checkOptions(table: Table, options: ImputeOptions): void {
  for (const name of PARAMETER_NAMES) checkOwners(options, name, ownersOf(name));
  for (const name of ['subject', 'time'] as const) checkOwners(options, name, CARRY_METHODS);
  if (options.saveModel !== undefined) checkSavable(methodsOf(options));
  const { bandwidth, kernel } = givenValues('knn', options);
  checkBandwidth(bandwidth, kernel);
  const settings = settingsOf(options);
  if (methodsOf(options).some(isCarry)) visitsOf(table, settings);
  const { usable, warnings } = sortColumns(table, settings);
  if (usable.length === 0) {
    throw new InputError(
      ['no column is left to impute from; give or keep one whose values vary.', ...warnings].join(' '),
    );
  }
}
