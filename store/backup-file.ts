// A backup is text: a line with the format, a JSON line for each record, and a line with the SHA-256 of all that.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { z } from 'zod';
import type { RawRecord, Snapshot } from './store.js';

const MARK = 'farad-backup ';
const CHUNK_CHARACTERS = 64 * 1024;

const recordLine = z.tuple([z.string(), z.string()]);
const lastLine = (checksum: string): string => `sha256 ${checksum}`;

export interface Backup {
  readonly byteCount: number;
  readonly bytes: AsyncIterable<Buffer>;
  /** Must be called, whether the bytes were read or not. */
  close(): Promise<void>;
}

/** The snapshot is read twice, first for its size, so that it is never held whole. */
export async function backupOf(snapshot: Snapshot, format: number): Promise<Backup> {
  try {
    let byteCount = 0;
    for await (const chunk of withChecksum(chunksOf(snapshot, format))) byteCount += chunk.length;
    return { byteCount, bytes: withChecksum(chunksOf(snapshot, format)), close: () => snapshot.close() };
  } catch (error) {
    await snapshot.close();
    throw error;
  }
}

async function* chunksOf(snapshot: Snapshot, format: number): AsyncGenerator<Buffer> {
  let text = `${MARK}${format}\n`;
  for await (const record of snapshot.records()) {
    text += `${JSON.stringify(record)}\n`;
    if (text.length < CHUNK_CHARACTERS) continue;
    yield Buffer.from(text);
    text = '';
  }
  yield Buffer.from(text);
}

async function* withChecksum(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  for await (const chunk of chunks) {
    hash.update(chunk);
    yield chunk;
  }
  yield Buffer.from(`${lastLine(hash.digest('hex'))}\n`);
}

/** The format that a backup says it has, or undefined if the file is no backup. */
export async function formatOfBackup(path: string): Promise<number | undefined> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(64), 0, 64, 0);
    const beginning = buffer.toString('latin1', 0, bytesRead);
    if (!beginning.startsWith(MARK)) return undefined;
    const [digits] = /^[1-9]\d*(?=\r?\n)/.exec(beginning.slice(MARK.length)) ?? [];
    if (digits === undefined) throw damaged('its first line holds no version number');
    return Number(digits);
  } finally {
    await file.close();
  }
}

/** Damage may show only at the end, so no record can be trusted until this has finished. */
export async function* readBackup(path: string): AsyncGenerator<RawRecord> {
  const input = createReadStream(path);
  const hash = createHash('sha256');
  let lineNumber = 0;
  let isComplete = false;
  try {
    for await (const line of createInterface({ input, crlfDelay: Number.POSITIVE_INFINITY })) {
      lineNumber++;
      if (isComplete) {
        if (line !== '') throw damaged('it goes on after its checksum');
      } else if (line.startsWith(lastLine(''))) {
        if (line !== lastLine(hash.digest('hex'))) throw damaged('its checksum is wrong');
        isComplete = true;
      } else {
        hash.update(`${line}\n`);
        if (lineNumber > 1) yield parseRecord(line, lineNumber);
      }
    }
  } finally {
    input.destroy();
  }
  if (!isComplete) throw damaged('its end is missing');
}

function parseRecord(line: string, lineNumber: number): RawRecord {
  try {
    return recordLine.parse(JSON.parse(line));
  } catch {
    // The parser's own message would quote the line, which may hold a secret.
    throw damaged(`line ${lineNumber} is no record`);
  }
}

function damaged(problem: string): Error {
  return new Error(`it is damaged: ${problem}`);
}
