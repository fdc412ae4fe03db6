import { type FileHandle, open, readFile, rm, stat, truncate } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { Time } from '../../pipeline/model/time.js';
import { numberKey } from '../alert-tables.js';
import { PRIVATE_FILE, syncFolder, writeAll } from './files.js';
import { type Entry, entryHead, type PlacedEntry } from './journal.js';
import { type Damage, decodeRecords, encodeRecord, isDamage, newMarker } from './records.js';

/** The first entry's position and second, and the marker. */
const NAME = /^(\d{16})-(-?\d+)-([0-9a-f]{8})\.journal$/;

const recordHead = z.object({ position: z.int(), entry: entryHead });

/** One file of the journal. It is added to only by the process that made it. */
export class Segment {
  readonly path: string;
  bytes = 0;
  private file: FileHandle | undefined;
  private syncedBytes: number | undefined;

  private constructor(
    private readonly folder: string,
    readonly firstPosition: number,
    readonly firstTime: Time,
    private readonly marker: string,
  ) {
    this.path = join(folder, `${numberKey(firstPosition)}-${firstTime.seconds}-${marker}.journal`);
  }

  static async create(folder: string, position: number, time: Time): Promise<Segment> {
    const segment = new Segment(folder, position, new Time(time.seconds, 0), newMarker());
    segment.file = await open(segment.path, 'wx', PRIVATE_FILE);
    return segment;
  }

  /** Undefined if the name is not a segment's. */
  static async find(folder: string, name: string): Promise<Segment | undefined> {
    const [, position, seconds, marker] = NAME.exec(name) ?? [];
    if (!marker) return undefined;
    const segment = new Segment(folder, Number(position), new Time(Number(seconds), 0), marker);
    segment.bytes = (await stat(segment.path)).size;
    return segment;
  }

  /** Adds all of the entries or none. */
  async append(entries: readonly Entry[], firstPosition: number): Promise<void> {
    const { file } = this;
    if (!file) throw new Error('the journal is closed');
    const buffers = entries.flatMap((entry, index) => {
      const body = entry.kind === 'write' ? entry.body : undefined;
      return encodeRecord(this.marker, recordHead, { position: firstPosition + index, entry }, body);
    });
    try {
      this.bytes += await writeAll(file, buffers, this.bytes);
    } catch (error) {
      await file.truncate(this.bytes);
      throw error;
    }
  }

  async sync(): Promise<void> {
    const { file, bytes } = this;
    if (!file || bytes === this.syncedBytes) return;
    await file.datasync();
    if (this.syncedBytes === undefined) await syncFolder(this.folder);
    this.syncedBytes = bytes;
  }

  /** Nothing more is added. */
  async seal(): Promise<void> {
    try {
      await this.sync();
    } finally {
      await this.file?.close();
      this.file = undefined;
    }
  }

  /** Nothing, if it has been deleted meanwhile. */
  async read(): Promise<Iterable<PlacedEntry | Damage>> {
    const { bytes } = this;
    try {
      return entriesIn((await readFile(this.path)).subarray(0, bytes), this.marker);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
      throw error;
    }
  }

  async cutAt(bytes: number): Promise<void> {
    await truncate(this.path, bytes);
    this.bytes = bytes;
  }

  async delete(): Promise<void> {
    await rm(this.path, { force: true });
  }
}

function* entriesIn(file: Buffer, marker: string): Generator<PlacedEntry | Damage> {
  for (const record of decodeRecords(file, marker, recordHead)) {
    if (isDamage(record)) yield record;
    else {
      const { position, entry } = record.head;
      yield { position, entry: entry.kind === 'write' ? { ...entry, body: record.body } : entry };
    }
  }
}
