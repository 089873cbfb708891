/** What one request may ask of a coordinator. Each limit is checked as the bytes arrive, before any work is done. */
import { HTTPException } from 'hono/http-exception';
import { InputError } from '../../shared/errors.js';

export interface Limits {
  readonly maxUploadMb: number;
  readonly maxCells: number;
  readonly maxGrid: number;
  readonly maxQueuedJobs: number;
}

const MOST_COLUMNS = 100_000;
const MOST_NESTING = 32;
const [QUOTE, COMMA, LINE_FEED, RETURN] = Buffer.from('",\n\r');
const DELIMITERS = [...Buffer.from(',;\t|')];

type Chunks = AsyncIterable<Uint8Array>;

/** The request's body, whether its length is declared or it comes in chunks. `remedy` ends the refusal. */
export async function* limitedBody(request: Request, mebibytes: number, remedy: string): Chunks {
  const check = (bytes: number): void => {
    if (bytes <= mebibytes * 2 ** 20) return;
    throw new HTTPException(413, { message: `the request is larger than the limit of ${mebibytes} MiB; ${remedy}` });
  };
  let received = 0;
  try {
    check(Number(request.headers.get('content-length')));
    // Cancelling the body would close the socket before the refusal is sent.
    for await (const chunk of request.body?.values({ preventCancel: true }) ?? []) {
      received += chunk.length;
      check(received);
      yield chunk;
    }
  } finally {
    // What is left unread would block the connection. The server cuts off a sender that goes on for long.
    request.body?.pipeTo(new WritableStream()).catch(() => undefined);
  }
}

export function checkShape(rows: number, columns: number, { maxCells }: Limits): void {
  if (columns > MOST_COLUMNS) {
    throw new InputError(`the table has more than the limit of ${MOST_COLUMNS} columns; leave some out`);
  }
  if (rows * columns > maxCells) {
    throw new InputError(
      `the table has more than the limit of ${maxCells} cells; send fewer, or raise the coordinator's --max-cells`,
    );
  }
}

/** Counts a CSV's finished lines and its header's cells, ahead of the reader that would allocate them. */
class ShapeCounter {
  lines = 0;
  columns = 1;
  private quoted = false;
  private previous = LINE_FEED;

  add(chunk: Uint8Array): void {
    for (let i = 0; i < chunk.length; i++) {
      const byte = chunk[i];
      if (byte <= COMMA || this.lines === 0) this.mark(byte, i > 0 ? chunk[i - 1] : this.previous);
    }
    this.previous = chunk.at(-1) ?? this.previous;
  }

  /** A quote opens a cell only at its start, or goes on with one as the second of a pair. */
  private mark(byte: number, previous: number): void {
    const startsLine = previous === LINE_FEED || previous === RETURN;
    if (byte === QUOTE)
      this.quoted = !this.quoted && (startsLine || DELIMITERS.includes(previous) || previous === QUOTE);
    else if (this.quoted) return;
    else if (this.lines === 0 && DELIMITERS.includes(byte)) this.columns++;
    else if ((byte === LINE_FEED || byte === RETURN) && !startsLine) this.lines++;
  }
}

export async function* limitedCsv(chunks: Chunks, limits: Limits): Chunks {
  const shape = new ShapeCounter();
  for await (const chunk of chunks) {
    shape.add(chunk);
    checkShape(shape.lines - 1, shape.columns, limits);
    yield chunk;
  }
}

/** Goes level by level, because whatever recurses would overflow the stack on the very input that this refuses. */
export function checkNesting(value: unknown): void {
  const isNested = (item: unknown): item is object => typeof item === 'object' && item !== null;
  let level = [value].filter(isNested);
  for (let depth = 0; depth < MOST_NESTING && level.length > 0; depth++) {
    level = level.flatMap((item) => Object.values(item).filter(isNested));
  }
  if (level.length > 0) throw new InputError(`the request nests more than the limit of ${MOST_NESTING} levels deep`);
}
