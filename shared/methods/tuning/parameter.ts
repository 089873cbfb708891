/** The tuning parameters of a learner, a step or an imputation method. They are plain data, so a plug-in needs no library. */

export type ParameterValue = number | string | boolean;

/** One point of a grid: a value for each parameter. */
export type Point = Readonly<Record<string, ParameterValue>>;

export type Parameter = {
  readonly description: string;
  /** The direction in which the model grows simpler, for ties and the one-standard-error rule. */
  readonly simpler?: 'larger' | 'smaller';
} & (
  | { readonly type: 'integer' | 'number'; readonly min?: number; readonly above?: number; readonly max?: number }
  | { readonly type: 'choice'; readonly choices: readonly ParameterValue[] }
);
