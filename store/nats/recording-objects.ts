import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { messageOf } from '../../pipeline/errors.js';
import {
  type FoundRecording,
  fileNameOf,
  type RecordingFile,
  RecordingFolder,
  recordingNamed,
} from '../recordings/folder.js';
import { newFile } from '../recordings/new-file.js';
import { CannotStore } from '../store.js';
import type { Objects } from './objects.js';
import { persist } from './persist.js';

const PATIENCE_MS = 15_000;

/** The recordings of a cluster. They are objects, and the folder holds copies of those that have been needed. */
export class RecordingObjects extends RecordingFolder {
  /** Another leader may have put a different recording under the name of a copy from before. */
  private readonly fresh = new Set<string>();

  constructor(
    path: string,
    private readonly objects: Objects,
  ) {
    super(path);
  }

  override async fetch(file: RecordingFile): Promise<string> {
    const name = fileNameOf(file);
    const isThere = this.fresh.has(name) && (await stat(this.pathOf(file)).catch(() => undefined));
    if (!isThere)
      await patiently(() => super.create(file, (path) => pipeline(this.objects.get(name), newFile(path))));
    this.fresh.add(name);
    return this.pathOf(file);
  }

  /** Only the leader adds objects, so it has listed them all. */
  override holds(): boolean {
    return false;
  }

  override async survey(): Promise<FoundRecording[]> {
    await super.survey();
    const stored = await patiently(() => this.objects.list());
    return stored.flatMap(({ name, size, date }) => {
      const file = recordingNamed(name);
      return file ? { ...file, size, date } : [];
    });
  }

  override async create(file: RecordingFile, write: (path: string) => Promise<void>): Promise<number> {
    const size = await super.create(file, async (path) => {
      await write(path);
      await patiently(() => this.objects.put(fileNameOf(file), createReadStream(path)));
    });
    this.fresh.add(fileNameOf(file));
    return size;
  }

  override async remove(file: RecordingFile): Promise<void> {
    await patiently(() => this.objects.remove(fileNameOf(file)));
    this.fresh.delete(fileNameOf(file));
    await super.remove(file);
  }
}

function patiently<Result>(work: () => Promise<Result>): Promise<Result> {
  return persist(AbortSignal.timeout(PATIENCE_MS), work).catch((error) => {
    throw new CannotStore(`the recordings in NATS cannot be reached: ${messageOf(error)}`);
  });
}
