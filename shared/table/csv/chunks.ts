/** Streams of bytes. A source may fill one buffer again and again, so whatever is held back is copied. */

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** The same bytes, with at least `size` of them in the first chunk unless there are fewer in all. */
export async function* withLongStart(source: Chunks, size: number): AsyncGenerator<Uint8Array> {
  const held: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of source) {
    if (length >= size) {
      yield chunk;
      continue;
    }
    held.push(new Uint8Array(chunk));
    length += chunk.length;
    if (length >= size) yield Buffer.concat(held.splice(0));
  }
  if (length < size) yield Buffer.concat(held);
}

/** One character for each byte, so that positions in the text are positions in the bytes. */
export function bytesAsText(bytes: Uint8Array, most: number): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1', 0, most);
}
