/** The msgpack messages between coordinators and workers. Whatever arrives is checked before it is used. */
import * as z from 'zod';
import { decode, encode } from './codec.js';

const FORMAT_VERSION = 1;

export const hashSchema = z.string().regex(/^[0-9a-f]{64}$/, 'expected a SHA-256 hash in hexadecimal');
export const jobIdSchema = z.string().regex(/^[0-9a-f]{20}$/);
export const failureSchema = z.object({ kind: z.enum(['input', 'run']), message: z.string() });
export const namedSchema = z.strictObject({ name: z.string(), hash: hashSchema });
const bytesSchema = z.custom<Uint8Array>((value) => value instanceof Uint8Array);

/** Calls that one thread runs in turn. There are several only when each is very short. */
export const batchSchema = z.object({
  job: jobIdSchema,
  /** These calls may have been sent before, so their results may be stored by now. */
  resumed: z.boolean().optional(),
  calls: z.array(
    z.looseObject({
      key: hashSchema,
      analysis: z.string(),
      task: z.string(),
      seed: z.number(),
      table: hashSchema,
      input: bytesSchema,
      shared: z.array(z.tuple([z.string(), hashSchema])),
      plugins: z.array(namedSchema).optional(),
    }),
  ),
});

/** A task's output: the bytes themselves, or their hash in the object store. */
export const storedOutputSchema = z.union([z.object({ bytes: bytesSchema }), z.object({ hash: hashSchema })]);

/** What became of a batch. A call that is in neither list was not started, and is the coordinator's to send again. */
export const replySchema = z.object({
  /** The batch's place in the task stream. */
  sequence: z.number(),
  finished: z.array(z.object({ key: z.string(), output: storedOutputSchema, seconds: z.number().min(0) })),
  failed: z.array(z.object({ key: z.string(), failure: failureSchema })),
});

/** A job's tries at one call, and why the last was cut short. There is no reason if its worker did not live to give one. */
export const triesSchema = z.object({ count: z.int().min(1), reason: z.string().optional() });

/** A worker that is leaving announces no threads. */
export const presenceSchema = z.object({ worker: z.string(), fleet: z.string(), threads: z.int().min(0) });

export type Batch = z.infer<typeof batchSchema>;
export type StoredOutput = z.infer<typeof storedOutputSchema>;
export type Reply = z.infer<typeof replySchema>;
export type Tries = z.infer<typeof triesSchema>;
export type Presence = z.infer<typeof presenceSchema>;

export const PRESENCE_INTERVAL_MS = 2000;

export function encodeMessage(message: object): Uint8Array {
  return encode([FORMAT_VERSION, message]);
}

/** Gives nothing for a message that is malformed or of another format version. */
export function decodeMessage<T>(schema: z.ZodType<T>, bytes: Uint8Array): T | undefined {
  try {
    const [version, message] = decode(bytes) as unknown[];
    return version === FORMAT_VERSION ? schema.safeParse(message).data : undefined;
  } catch {
    return undefined;
  }
}
