import { Buffer } from 'node:buffer';
import { QUOTE } from '../../line-protocol/bytes.js';
import { toUtf8, utf16Kind } from '../../text/encoding.js';
import type { Sample } from '../sample.js';
import { BINARY_MARK, BinaryDecoder } from './binary.js';
import { CsvDecoder } from './csv.js';
import { type Decoder, LINE_PROTOCOL_HINT } from './format.js';

/** Enough for a byte-order mark and `"time` in UTF-16. */
const TELLING_BYTES = 12;

/** Tells CSV from binary by the first bytes, unless it is given the decoder, and undoes UTF-16. */
export class DetectingDecoder implements Decoder {
  private head: Buffer = Buffer.alloc(0);
  private decoder: Decoder | undefined = undefined;
  private isEnding = false;
  private transcode = (chunk: Buffer): Buffer => chunk;

  constructor(private readonly given?: Decoder) {}

  push(chunk: Buffer): void {
    if (this.decoder) this.decoder.push(this.transcode(chunk));
    else {
      this.head = Buffer.concat([this.head, chunk]);
      if (isTelling(this.head)) this.choose();
    }
  }

  end(): void {
    if (!this.decoder && toUtf8(this.head).length > 0) this.choose();
    this.isEnding = true;
  }

  next(): Sample | undefined {
    const sample = this.decoder?.next();
    if (sample || !this.isEnding) return sample;
    // Only now has the decoder given all that it had.
    this.isEnding = false;
    this.decoder?.end();
    return this.decoder?.next();
  }

  private choose(): Decoder {
    const kind = utf16Kind(this.head);
    if (kind) {
      const text = new TextDecoder(kind);
      this.transcode = (chunk) => Buffer.from(text.decode(chunk, { stream: true }));
    }
    const head = kind ? this.transcode(this.head) : toUtf8(this.head);
    this.decoder = this.given ?? decoderFor(head);
    this.decoder.push(head);
    return this.decoder;
  }
}

function isTelling(head: Buffer): boolean {
  const isPlain = head[0] !== QUOTE && toUtf8(head) === head;
  return head.length >= (isPlain ? BINARY_MARK.length : TELLING_BYTES);
}

function decoderFor(head: Buffer): Decoder {
  const start = head.toString('utf8', 0, TELLING_BYTES);
  if (start.startsWith(BINARY_MARK)) return new BinaryDecoder();
  if (/^"?time/.test(start)) return new CsvDecoder();
  const expected = `CSV, whose first column is named time, or binary data, which begins with ${BINARY_MARK}`;
  throw new Error(
    `line 1: expected ${expected}, but it begins with ${JSON.stringify(start)}; ${LINE_PROTOCOL_HINT}`,
  );
}
