/** The way from the bytes of a delimited text file to untyped cells. */
import { counted } from '../../wording.js';
import type { ReadOptions } from '../read-options.js';
import type { BatchSink } from './batch.js';
import { bytesAsText, type Chunks, withLongStart } from './chunks.js';
import { utf8Chunks } from './decode.js';
import { detectLayout } from './layout.js';
import { checkBytes, checkEstimatedCells } from './size-limits.js';
import { checkIsText } from './sniff.js';
import { Tokeniser } from './tokeniser.js';

const SAMPLED_BYTES = 1 << 18;

/**
 * Gives the sink the header and rows of a file, whose chunks may be cut anywhere. `file` stands for it in messages.
 * With the file's `size`, one that is past the limits is refused from its first rows.
 */
export async function readText(
  source: Chunks,
  file: string,
  options: ReadOptions,
  sink: BatchSink,
  size = 0,
): Promise<void> {
  checkBytes(size, file);
  let tokeniser: Tokeniser | undefined;
  let bytes = 0;
  for await (const chunk of withLongStart(utf8Chunks(source, file, options), SAMPLED_BYTES)) {
    bytes += chunk.length;
    checkBytes(bytes, file);
    if (tokeniser) {
      tokeniser.push(chunk);
      continue;
    }
    const start = bytesAsText(chunk, SAMPLED_BYTES);
    checkIsText(start, file);
    const layout = detectLayout(start, chunk.length < SAMPLED_BYTES, file, options);
    tokeniser = new Tokeniser(file, sink, layout);
    tokeniser.push(chunk.subarray(layout.offset));
    checkEstimatedCells((tokeniser.cellsRead * size) / bytes, file);
  }
  const dropped = tokeniser?.end();
  if (dropped)
    options.onNotice?.(
      `${file}: left out ${counted(dropped, 'row')} of empty cells under the table; write NA in a row to keep it`,
    );
}
