import { mkdir, open, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { type StatePiece, stateHead, statePiece } from '../../pipeline/run/saved-task.js';
import { numberKey } from '../alert-tables.js';
import { runRecord } from '../tasks-table.js';
import {
  type Checkpoint,
  type CheckpointHead,
  type Checkpoints,
  checkpointHead,
  type SavedRun,
} from './checkpoint.js';
import { PRIVATE_FILE, PRIVATE_FOLDER, syncFolder, writeAll } from './files.js';
import { decodeRecords, describeDamage, encodeRecord, isDamage, newMarker } from './records.js';

/** Longer than those of writes, as what they add meanwhile lengthens a recovery. */
const SLICE_MS = 15;
/** A count, so that the latest sorts last, and the marker. */
const NAME = /^(\d{16})-([0-9a-f]{8})\.checkpoint$/;

const recordHead = z.discriminatedUnion('kind', [
  checkpointHead.extend({ kind: z.literal('head') }),
  z.object({ kind: z.literal('run'), run: runRecord, state: stateHead }),
  /** The body is the piece. */
  z.object({ kind: z.literal('piece'), run: z.string() }),
]);

/** The checkpoint as one file. */
export class FileCheckpoints implements Checkpoints {
  constructor(
    private readonly folder: string,
    private readonly onDamage: (problem: string) => void,
  ) {}

  async load(): Promise<Checkpoint | undefined> {
    const latest = await this.latest();
    if (!latest) return undefined;
    let head: CheckpointHead | undefined;
    const runs: SavedRun[] = [];
    const bodies = new Map<string, Buffer[]>();
    for (const record of decodeRecords(await readFile(latest.path), latest.marker, recordHead)) {
      if (isDamage(record)) this.onDamage(describeDamage(latest.path, record));
      else if (record.head.kind === 'head') head = record.head;
      else if (record.head.kind === 'piece') bodies.get(record.head.run)?.push(record.body);
      else {
        const { run, state } = record.head;
        const own: Buffer[] = [];
        bodies.set(run.id, own);
        runs.push({ run, snapshot: { head: state, pieces: parsePieces(own) } });
      }
    }
    if (!head) this.onDamage(`${latest.path} is not usable; the tasks start without their state`);
    return head && { head, runs };
  }

  async save(checkpoint: Checkpoint): Promise<number> {
    const marker = newMarker();
    const name = `${numberKey(((await this.latest())?.count ?? 0) + 1)}-${marker}.checkpoint`;
    const draft = join(this.folder, 'draft');
    try {
      const bytes = await writeInSlices(draft, recordsOf(checkpoint, marker));
      await rename(draft, join(this.folder, name));
      await syncFolder(this.folder);
      await this.clear(name);
      return bytes;
    } catch (error) {
      await rm(draft, { force: true });
      throw error;
    }
  }

  async clear(kept?: string): Promise<void> {
    const names = (await readdir(this.folder)).filter((name) => name !== kept && NAME.test(name));
    await Promise.all(names.map((name) => rm(join(this.folder, name))));
  }

  private async latest(): Promise<{ path: string; count: number; marker: string } | undefined> {
    await mkdir(this.folder, { recursive: true, mode: PRIVATE_FOLDER });
    const names = (await readdir(this.folder)).filter((name) => NAME.test(name)).sort();
    const [name, count, marker] = NAME.exec(names.at(-1) ?? '') ?? [];
    return name && marker ? { path: join(this.folder, name), count: Number(count), marker } : undefined;
  }
}

function* recordsOf({ head, runs }: Checkpoint, marker: string): Generator<Buffer[]> {
  // Without the head nothing else is of use, so it stands at both ends.
  const headRecord = encodeRecord(marker, recordHead, { ...head, kind: 'head' });
  yield headRecord;
  for (const { run, snapshot } of runs) {
    yield encodeRecord(marker, recordHead, { kind: 'run', run, state: snapshot.head });
    for (const piece of snapshot.pieces) {
      yield encodeRecord(
        marker,
        recordHead,
        { kind: 'piece', run: run.id },
        Buffer.from(JSON.stringify(piece)),
      );
    }
  }
  yield headRecord;
}

function* parsePieces(bodies: readonly Buffer[]): Generator<StatePiece> {
  for (const body of bodies) yield statePiece.parse(JSON.parse(body.toString()));
}

/** Other work runs while each slice is being written. */
async function writeInSlices(path: string, records: Iterable<Buffer[]>): Promise<number> {
  const file = await open(path, 'w', PRIVATE_FILE);
  try {
    const slice: Buffer[] = [];
    let bytes = 0;
    let sliceEnd = performance.now() + SLICE_MS;
    for (const record of records) {
      slice.push(...record);
      if (performance.now() < sliceEnd) continue;
      bytes += await writeAll(file, slice.splice(0), bytes);
      sliceEnd = performance.now() + SLICE_MS;
    }
    if (slice.length > 0) bytes += await writeAll(file, slice, bytes);
    await file.datasync();
    return bytes;
  } finally {
    await file.close();
  }
}
