import { Buffer } from 'node:buffer';
import { decodeBytes } from '../text/encoding.js';
import { BACKSLASH, fourDigits, isBlank, LINE_FEED, nonDigits, ZERO } from './bytes.js';

const CHUNK = 8;

/** Bytes to be found again in a body. */
export interface BytePattern {
  readonly length: number;
  /**
   * Whether `parts` are chunks of eight bytes, read as doubles because that is the widest value that compares
   * in one step. The last chunk overlaps the one before. Otherwise `parts` are the bytes.
   */
  readonly isChunked: boolean;
  readonly parts: readonly number[];
}

/** The bytes of one write. They end in a line feed, so no scan within a line needs to check for the end. */
export class Body {
  readonly bytes: Buffer;
  private readonly view: DataView;
  readonly length: number;
  private readonly lastWord: number;

  constructor(bytes: Buffer) {
    this.bytes = bytes.at(-1) === LINE_FEED ? bytes : Buffer.concat([bytes, Buffer.of(LINE_FEED)]);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    this.length = this.bytes.length;
    this.lastWord = this.bytes.subarray(-4).reduce((word, byte) => (word >>> 8) | (byte << 24), 0);
  }

  at(position: number): number {
    return this.bytes[position] as number;
  }

  /** Four bytes, the first of them lowest. Past the end there are zeros. */
  word(position: number): number {
    if (position + 4 <= this.length) return this.view.getInt32(position, true);
    return this.lastWord >>> (8 * (position + 4 - this.length));
  }

  /** A copy, which does not keep the body alive. */
  text(start: number, end: number): string {
    const text = this.bytes.toString('utf8', start, end);
    // Replacement characters would make one series of several. A code page keeps all bytes apart.
    return text.includes('\uFFFD') ? decodeBytes(this.bytes.subarray(start, end)) : text;
  }

  skipBlanks(start: number): number {
    let position = start;
    while (isBlank(this.at(position))) position++;
    return position;
  }

  skipDigits(start: number): number {
    for (let position = start; ; position += 4) {
      const others = nonDigits(this.word(position));
      // Counting bits needs no branch, and the processor guesses those wrong for numbers of mixed lengths.
      if (others !== 0) return position + ((31 - Math.clz32(others & -others)) >> 3);
    }
  }

  /** The first of `delimiters` that no backslash precedes, or else the end of the line. */
  findUnescaped(start: number, delimiters: readonly number[]): number {
    for (let position = start; ; position++) {
      const byte = this.at(position);
      if (byte === LINE_FEED) return position;
      if (delimiters.includes(byte) && (position === start || this.at(position - 1) !== BACKSLASH)) {
        return position;
      }
    }
  }

  pattern(start: number, end: number): BytePattern {
    const length = end - start;
    const chunks = new Array<number>(length < CHUNK ? 0 : Math.ceil(length / CHUNK));
    for (let index = 0; index < chunks.length; index++) {
      chunks[index] = this.view.getFloat64(Math.min(start + index * CHUNK, end - CHUNK), true);
    }
    // NaN and the two zeros are the only doubles that do not compare as their bytes do.
    const isChunked = chunks.length > 0 && chunks.every(Boolean);
    return { length, isChunked, parts: isChunked ? chunks : [...this.bytes.subarray(start, end)] };
  }

  matches(start: number, { length, isChunked, parts }: BytePattern): boolean {
    if (start + length >= this.length) return false;
    if (!isChunked) return this.matchesBytes(start, parts);
    const last = parts.length - 1;
    for (let index = 0; index < last; index++) {
      if (this.view.getFloat64(start + index * CHUNK, true) !== parts[index]) return false;
    }
    return this.view.getFloat64(start + length - CHUNK, true) === parts[last];
  }

  /** Whether the `length` bytes at `start` are those at `earlier`. It may say no when in doubt. */
  repeats(start: number, earlier: number, length: number): boolean {
    if (length < CHUNK || start + length > this.length) return false;
    const { view } = this;
    const last = length - CHUNK;
    for (let offset = 0; offset < last; offset += CHUNK) {
      if (view.getFloat64(start + offset, true) !== view.getFloat64(earlier + offset, true)) return false;
    }
    return view.getFloat64(start + last, true) === view.getFloat64(earlier + last, true);
  }

  /** The number that the digits between the two positions spell. */
  decimal(start: number, end: number): number {
    let value = 0;
    let position = start;
    for (; position + 4 <= end; position += 4)
      value = value * 10_000 + fourDigits(this.view.getInt32(position, true));
    for (; position < end; position++) value = value * 10 + (this.at(position) - ZERO);
    return value;
  }

  private matchesBytes(start: number, bytes: readonly number[]): boolean {
    for (let index = 0; index < bytes.length; index++) {
      if (this.at(start + index) !== bytes[index]) return false;
    }
    return true;
  }
}
