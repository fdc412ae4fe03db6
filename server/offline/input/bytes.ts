import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { LINE_FEED } from '../../../pipeline/line-protocol/bytes.js';
import { toUtf8, utf16Kind } from '../../../pipeline/text/encoding.js';

export type Chunks = AsyncIterable<Buffer>;

const HEAD_BYTES = 4096;
const LONGEST_LINE = 32 * 2 ** 20;

/** The first few thousand bytes, and all of them again. */
export async function peek(chunks: Chunks): Promise<{ head: Buffer; all: Chunks }> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < HEAD_BYTES) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* all(): Chunks {
    yield head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { head, all: all() };
}

/** Undoes gzip, a byte-order mark and UTF-16. */
export async function* plainBytes(chunks: Chunks): Chunks {
  const { head, all } = await peek(chunks);
  const kind = utf16Kind(head);
  if (head[0] === 0x1f && head[1] === 0x8b) {
    // A failure reaches the reader through the last stream.
    yield* plainBytes(pipeline(Readable.from(all), createGunzip({ chunkSize: 2 ** 16 }), () => {}));
  } else if (kind) {
    const decoder = new TextDecoder(kind);
    for await (const chunk of all) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  } else for await (const chunk of all) yield chunk === head ? toUtf8(head) : chunk;
}

export interface Block {
  readonly bytes: Buffer;
  readonly firstLine: number;
}

/** Cuts bytes into blocks of whole lines. `endOf` says how many of them make one; 0 waits for more. */
export async function* blocksOf(chunks: Chunks, endOf: (bytes: Buffer) => number): AsyncGenerator<Block> {
  let rest: Buffer = Buffer.alloc(0);
  let firstLine = 1;
  for await (const chunk of chunks) {
    const gathered = Buffer.concat([rest, chunk]);
    const bytes = gathered.subarray(0, chunk.includes(LINE_FEED) ? endOf(gathered) : 0);
    rest = gathered.subarray(bytes.length);
    if (rest.length > LONGEST_LINE) throw new Error(`line ${firstLine} is over ${LONGEST_LINE} bytes long`);
    if (bytes.length > 0) yield { bytes, firstLine };
    for (let at = bytes.indexOf(LINE_FEED); at >= 0; at = bytes.indexOf(LINE_FEED, at + 1)) firstLine++;
  }
  if (rest.length > 0) yield { bytes: rest, firstLine };
}
