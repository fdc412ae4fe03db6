// The records of journal and checkpoint files. Each is, in this order:
// the file's marker, the lengths of head and body, and a CRC-32 (four bytes each, big-endian); a head in JSON; a body.
import { randomBytes } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { z } from 'zod';
import { messageOf } from '../../pipeline/errors.js';
import { describeIssues } from '../../pipeline/schemas.js';
import { parseJson, toJson } from '../../pipeline/text/json.js';

const LENGTHS_AT = 4;
const CHECKSUM_AT = 12;
const PREFIX_SIZE = 16;
const NO_BODY = Buffer.alloc(0);

export interface StoredRecord<Head> {
  readonly head: Head;
  readonly body: Buffer;
}

/** Bytes that hold no usable record. */
export interface Damage {
  readonly start: number;
  readonly end: number;
  readonly cause: string;
}

/**
 * Eight hex digits, which stand in the file's name. They let a reader find the next record after damage.
 * They are random, so that nothing in a written body can pass for a record.
 */
export function newMarker(): string {
  return randomBytes(4).toString('hex');
}

export function encodeRecord<Head>(
  marker: string,
  schema: z.ZodType<Head>,
  head: Head,
  body: Buffer = NO_BODY,
): Buffer[] {
  const text = toJson(z.encode(schema, head));
  const front = Buffer.allocUnsafe(PREFIX_SIZE + Buffer.byteLength(text));
  front.write(marker, 'hex');
  front.writeUInt32BE(front.write(text, PREFIX_SIZE), LENGTHS_AT);
  front.writeUInt32BE(body.length, LENGTHS_AT + 4);
  front.writeUInt32BE(
    checksumOf([front.subarray(0, CHECKSUM_AT), front.subarray(PREFIX_SIZE), body]),
    CHECKSUM_AT,
  );
  return body.length > 0 ? [front, body] : [front];
}

/** Bodies are views of `file`. */
export function* decodeRecords<Head>(
  file: Buffer,
  marker: string,
  schema: z.ZodType<Head>,
): Generator<StoredRecord<Head> | Damage> {
  const markerBytes = Buffer.from(marker, 'hex');
  for (let start = 0; start < file.length; ) {
    const found = recordAt(file, start);
    const end = found?.end ?? nextRecord(file, start, markerBytes);
    yield found ? decode(found, schema) : { start, end, cause: 'the checksum does not match' };
    start = end;
  }
}

export function isDamage(item: StoredRecord<unknown> | Damage): item is Damage {
  return 'cause' in item;
}

export function describeDamage(file: string, { start, end, cause }: Damage): string {
  return `${file} is damaged from byte ${start} to byte ${end} (${cause}); that part is left out`;
}

interface RawRecord {
  readonly start: number;
  readonly end: number;
  readonly head: Buffer;
  readonly body: Buffer;
}

function recordAt(file: Buffer, start: number): RawRecord | undefined {
  const headStart = start + PREFIX_SIZE;
  if (headStart > file.length) return undefined;
  const bodyStart = headStart + file.readUInt32BE(start + LENGTHS_AT);
  const end = bodyStart + file.readUInt32BE(start + LENGTHS_AT + 4);
  if (end > file.length) return undefined;
  const checksum = checksumOf([file.subarray(start, start + CHECKSUM_AT), file.subarray(headStart, end)]);
  if (checksum !== file.readUInt32BE(start + CHECKSUM_AT)) return undefined;
  return { start, end, head: file.subarray(headStart, bodyStart), body: file.subarray(bodyStart, end) };
}

function nextRecord(file: Buffer, after: number, marker: Buffer): number {
  let start = file.indexOf(marker, after + 1);
  while (start >= 0 && !recordAt(file, start)) start = file.indexOf(marker, start + 1);
  return start < 0 ? file.length : start;
}

function decode<Head>(
  { start, end, head, body }: RawRecord,
  schema: z.ZodType<Head>,
): StoredRecord<Head> | Damage {
  try {
    return { head: schema.parse(parseJson(head.toString())), body };
  } catch (error) {
    return { start, end, cause: error instanceof z.ZodError ? describeIssues(error) : messageOf(error) };
  }
}

function checksumOf(parts: readonly Buffer[]): number {
  return parts.reduce((sum, part) => (part.length > 0 ? crc32(part, sum) : sum), 0);
}
