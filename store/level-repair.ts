// LevelDB meets a bad checksum in its log by dropping up to 32 KiB of commits, without a word. Our records have
// checksums of their own, so the log's is set right before it is opened, and the damage costs only its record.
// The layout is that of LevelDB's doc/log_format.md.
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

const BLOCK_SIZE = 32_768;
/** A checksum of four bytes, a length of two, and a type, which the checksum covers with the data. */
const HEADER_SIZE = 7;
const LENGTH_AT = 4;
const TYPE_AT = 6;

const CRC32C = Int32Array.from({ length: 256 }, (_, byte) => {
  let sum = byte;
  for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? 0x82f63b78 : 0);
  return sum;
});

/** Whether the folder holds records, which a new database in its place would delete. */
export async function hasRecords(folder: string): Promise<boolean> {
  return (await namesIn(folder)).some((name) => /\.(ldb|log)$/.test(name));
}

export async function repairLogs(folder: string, onDamage: (problem: string) => void): Promise<void> {
  for (const name of (await namesIn(folder)).filter((each) => each.endsWith('.log'))) {
    const path = join(folder, name);
    const log = await readFile(path);
    const places: number[] = [];
    for (let start = 0; start < log.length; start += BLOCK_SIZE)
      places.push(...repairBlock(log.subarray(start, start + BLOCK_SIZE)).map((place) => start + place));
    if (places.length === 0) continue;
    await writeFile(path, log, { flag: 'r+' });
    for (const place of places) onDamage(`${path} is damaged in the commit at byte ${place}`);
  }
}

/** What LevelDB has had to leave out all the same, as its own notes tell it. */
export async function reportDropped(folder: string, onDamage: (problem: string) => void): Promise<void> {
  const notes = await readFile(join(folder, 'LOG'), 'utf8').catch(() => '');
  for (const [loss] of notes.matchAll(/(?<=\(ignoring error\) |Ignoring error ).*/g))
    onDamage(`commits in ${folder} are lost: ${loss}`);
}

async function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch(() => []);
}

/** Gives where it has set a checksum. It stops where a length cannot be trusted. */
function repairBlock(block: Buffer): number[] {
  const places: number[] = [];
  for (let start = 0, end = endOf(block, 0); end !== undefined; start = end, end = endOf(block, start)) {
    if (isSound(block, start)) continue;
    if (end + HEADER_SIZE <= block.length && !isSound(block, end)) break;
    block.writeUInt32LE(checksumOf(block.subarray(start + TYPE_AT, end)), start);
    places.push(start);
  }
  return places;
}

/** Undefined if no whole record begins there. Zeros are padding. */
function endOf(block: Buffer, start: number): number | undefined {
  if (start + HEADER_SIZE > block.length || block[start + TYPE_AT] === 0) return undefined;
  const end = start + HEADER_SIZE + block.readUInt16LE(start + LENGTH_AT);
  return end <= block.length ? end : undefined;
}

function isSound(block: Buffer, start: number): boolean {
  const end = endOf(block, start);
  return end !== undefined && block.readUInt32LE(start) === checksumOf(block.subarray(start + TYPE_AT, end));
}

/** CRC-32C, masked as LevelDB stores it. */
function checksumOf(bytes: Buffer): number {
  let sum = -1;
  for (const byte of bytes) sum = (CRC32C[(sum ^ byte) & 0xff] as number) ^ (sum >>> 8);
  return (((~sum >>> 15) | (~sum << 17)) + 0xa282ead8) >>> 0;
}
