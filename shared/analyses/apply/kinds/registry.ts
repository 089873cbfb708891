/** The kinds of saved model, by the name that a file stores. A name is never removed. */
import type { ModelKind } from '../kind.js';
import { cvKind } from './cv.js';
import { hybridKind } from './hybrid.js';
import { imputeKind } from './impute.js';
import { miceKind } from './mice.js';

export const modelKinds: ReadonlyMap<string, ModelKind> = new Map<string, ModelKind>([
  ['impute', imputeKind],
  ['cv', cvKind],
  ['mice', miceKind],
  ['hybrid', hybridKind],
]);
