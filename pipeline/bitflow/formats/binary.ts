import { Buffer } from 'node:buffer';
import { LINE_FEED } from '../../line-protocol/bytes.js';
import { SECOND } from '../../model/duration.js';
import { Time } from '../../model/time.js';
import { decodeBytes } from '../../text/encoding.js';
import { Header, Sample } from '../sample.js';
import type { ByteWriter } from './byte-writer.js';
import { checkNames, type Decoder, LONGEST_RECORD, type Writer } from './format.js';
import { formatTags, seriesWithTags } from './tag-string.js';

export const BINARY_MARK = 'timB';
const SAMPLE_MARK = 0x58;
const HEADER_MARK = 0x74;
/** The mark and the time. */
const SAMPLE_HEAD = 9;
const HALF_WORD = 2 ** 16;
const WORD = 2 ** 32;

export const binaryWriter: Writer = {
  header(header, output) {
    checkNames(header);
    output.text([BINARY_MARK, 'tags', ...header.names, '\n'].join('\n'));
  },
  sample({ time, series, values }, output) {
    writeHead(time, output);
    output.text(formatTags(series));
    output.byte(LINE_FEED);
    output.floats(values);
  },
};

/** Multiplies in parts that a double holds exactly, since BigInt is too slow per sample. */
function writeHead(time: Time, output: ByteWriter): void {
  const upperSeconds = Math.floor(time.seconds / HALF_WORD);
  const upper = upperSeconds * SECOND;
  const whole = Math.floor(upper / HALF_WORD);
  const lowerSeconds = time.seconds - upperSeconds * HALF_WORD;
  const low = (upper - whole * HALF_WORD) * HALF_WORD + lowerSeconds * SECOND + time.nanos;
  const high = whole + Math.floor(low / WORD);
  if (high !== (high | 0)) throw new Error(`the binary format cannot hold the time ${time}`);
  output.byte(SAMPLE_MARK);
  output.word(high);
  output.word(low);
}

/** Long division, sixteen bits at a time. */
function readTime(view: DataView, start: number): Time {
  let seconds = 0;
  let nanos = view.getInt32(start);
  for (let at = start + 4; at < start + 8; at += 2) {
    const dividend = nanos * HALF_WORD + view.getUint16(at);
    const quotient = Math.floor(dividend / SECOND);
    seconds = seconds * HALF_WORD + quotient;
    nanos = dividend - quotient * SECOND;
  }
  return new Time(seconds, nanos | 0);
}

export class BinaryDecoder implements Decoder {
  private bytes: Buffer = Buffer.alloc(0);
  private view = new DataView(this.bytes.buffer, 0, 0);
  private position = 0;
  /** How many bytes of the stream came before `bytes`. */
  private passed = 0;
  private hasEnded = false;
  private header: Header | undefined = undefined;
  private hasTags = false;

  push(chunk: Buffer): void {
    this.passed += this.position;
    this.bytes = Buffer.concat([this.bytes.subarray(this.position), chunk]);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    this.position = 0;
  }

  end(): void {
    this.hasEnded = true;
  }

  next(): Sample | undefined {
    while (this.bytes[this.position] === HEADER_MARK) {
      if (!this.readHeader()) return this.awaitRest('header');
    }
    const mark = this.bytes[this.position];
    if (mark === undefined) return undefined;
    if (mark !== SAMPLE_MARK || !this.header) {
      const expected = this.header ? 'a sample or a header' : `a header that begins with ${BINARY_MARK}`;
      throw this.fault(`expected ${expected}, not the byte 0x${mark.toString(16).padStart(2, '0')}`);
    }
    return this.readSample(this.header) ?? this.awaitRest('sample');
  }

  private readHeader(): boolean {
    const { bytes, position } = this;
    const first = bytes.toString('latin1', position, position + BINARY_MARK.length + 1);
    if (!`${BINARY_MARK}\n`.startsWith(first))
      throw this.fault(`expected a header that begins with ${BINARY_MARK}`);
    const end = bytes.indexOf('\n\n', position);
    if (end < 0) return false;
    const names = decodeBytes(bytes.subarray(position, end)).split('\n').slice(1);
    this.hasTags = names[0] === 'tags';
    this.header = Header.of(this.hasTags ? names.slice(1) : names);
    this.position = end + 2;
    return true;
  }

  private readSample(header: Header): Sample | undefined {
    const { bytes, view, position } = this;
    const tagsStart = position + SAMPLE_HEAD;
    const tagsEnd = this.hasTags ? bytes.indexOf(LINE_FEED, tagsStart) : tagsStart;
    const start = this.hasTags ? tagsEnd + 1 : tagsStart;
    const end = start + 8 * header.names.length;
    if (tagsEnd < 0 || end > bytes.length) return undefined;
    const values: number[] = [];
    for (let at = start; at < end; at += 8) values.push(view.getFloat64(at));
    this.position = end;
    const series = seriesWithTags(decodeBytes(bytes.subarray(tagsStart, tagsEnd)));
    return new Sample(series, readTime(view, position + 1), header, values);
  }

  private awaitRest(record: string): undefined {
    if (this.hasEnded) throw this.fault(`the data ends inside a ${record}`);
    if (this.bytes.length - this.position <= LONGEST_RECORD) return undefined;
    throw this.fault(`a ${record} is longer than ${LONGEST_RECORD} bytes`);
  }

  private fault(reason: string): Error {
    return new Error(`offset ${this.passed + this.position}: ${reason}`);
  }
}
