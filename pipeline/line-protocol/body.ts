import { Buffer } from 'node:buffer';
import { decodeBytes } from '../text/encoding.js';
import { BACKSLASH, isBlank, isDigit, LINE_FEED, ZERO } from './bytes.js';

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

  constructor(bytes: Buffer) {
    this.bytes = bytes.at(-1) === LINE_FEED ? bytes : Buffer.concat([bytes, Buffer.of(LINE_FEED)]);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    this.length = this.bytes.length;
  }

  at(position: number): number {
    return this.bytes[position] as number;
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
    let position = start;
    while (position + 4 <= this.length && areDigits(this.view.getInt32(position, true))) position += 4;
    while (isDigit(this.at(position))) position++;
    return position;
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

/** Joins neighbouring digits into two numbers below 100, and then those two. */
function fourDigits(word: number): number {
  const digits = word & 0x0f0f0f0f;
  const pairs = (Math.imul(digits, 10) + (digits >>> 8)) & 0x00ff00ff;
  return (pairs & 0xff) * 100 + (pairs >>> 16);
}

/** Each byte has 3 as its upper half, and still has after adding 6. */
function areDigits(word: number): boolean {
  return (word & 0xf0f0f0f0) === 0x30303030 && ((word + 0x06060606) & 0xf0f0f0f0) === 0x30303030;
}
