import { existsSync } from 'node:fs';
import { mkdir, readdir, rename, rm, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { v4 as uuid } from 'uuid';
import { Time } from '../../pipeline/model/time.js';
import { openBatchFile } from './batch-file.js';
import type { Footage, FootageType } from './footage.js';
import { openStreamFile } from './stream-file.js';

const EXTENSIONS = { stream: '.srpl', batch: '.brpl' } as const;
const TYPES = ['stream', 'batch'] as const;
const SCRATCH_NAME = /^farad-[-0-9a-f]{36}\.part$/;

/** File systems take names of 255 bytes. */
export const MOST_ID_BYTES = 250;

export interface RecordingFile {
  readonly id: string;
  readonly type: FootageType;
}

export interface FoundRecording extends RecordingFile {
  readonly size: number;
  readonly date: Time;
}

export function fileNameOf({ id, type }: RecordingFile): string {
  return id + EXTENSIONS[type];
}

export function typeOfFile(path: string): FootageType | undefined {
  return TYPES.find((type) => path.endsWith(EXTENSIONS[type]));
}

export function recordingNamed(name: string): RecordingFile | undefined {
  const type = typeOfFile(name);
  return type && { id: name.slice(0, -EXTENSIONS[type].length), type };
}

export function openFootage(path: string, type: FootageType): Promise<Footage> {
  return type === 'stream' ? openStreamFile(path) : openBatchFile(path);
}

/** The replay folder, which is made when first written to. A file has its name only once it is whole. */
export class RecordingFolder {
  constructor(private readonly path: string) {}

  protected pathOf(file: RecordingFile): string {
    const name = fileNameOf(file);
    if (basename(name) !== name) throw new Error(`${JSON.stringify(file.id)} cannot name a file`);
    return join(this.path, name);
  }

  /** Gives a path at which the recording can be read. */
  async fetch(file: RecordingFile): Promise<string> {
    return this.pathOf(file);
  }

  holds(id: string): boolean {
    return TYPES.some((type) => existsSync(this.pathOf({ id, type })));
  }

  /** Lists the recordings, and clears away what a crash left half written. */
  async survey(): Promise<FoundRecording[]> {
    const found = [];
    for (const name of existsSync(this.path) ? await readdir(this.path) : []) {
      const path = join(this.path, name);
      if (SCRATCH_NAME.test(name)) await rm(path, { force: true });
      const file = recordingNamed(name);
      const facts = file && (await stat(path).catch(() => undefined));
      if (!file || !facts?.isFile()) continue;
      found.push({ ...file, size: facts.size, date: Time.fromMillis(facts.mtime.getTime()) });
    }
    return found;
  }

  /** A path for a passing file, which the caller removes. */
  async scratchPath(): Promise<string> {
    await mkdir(this.path, { recursive: true });
    return join(this.path, `farad-${uuid()}.part`);
  }

  /** Gives the file's size. If `write` throws, nothing is left. */
  async create(file: RecordingFile, write: (path: string) => Promise<void>): Promise<number> {
    const scratch = await this.scratchPath();
    try {
      await write(scratch);
      const { size } = await stat(scratch);
      await rename(scratch, this.pathOf(file));
      return size;
    } finally {
      await rm(scratch, { force: true });
    }
  }

  remove(file: RecordingFile): Promise<void> {
    return rm(this.pathOf(file), { force: true });
  }
}
