/** The way from the bytes of a delimited text file to untyped cells. */
import type { ReadOptions } from '../read-options.js';
import type { BatchSink } from './batch.js';
import { plainCsv } from './sniff.js';
import { Tokeniser } from './tokeniser.js';

/** Gives the sink the header and rows of a file, whose chunks may be cut anywhere. `file` stands for it in messages. */
export async function readText(
  source: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  file: string,
  _options: ReadOptions,
  sink: BatchSink,
): Promise<void> {
  const tokeniser = new Tokeniser(file, sink);
  for await (const chunk of plainCsv(source, file)) tokeniser.push(chunk);
  tokeniser.end();
}
