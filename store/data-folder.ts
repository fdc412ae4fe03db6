import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { v4 as uuid } from 'uuid';
import { messageOf } from '../pipeline/errors.js';
import type { Checkpoints } from './journal/checkpoint.js';
import { FileCheckpoints } from './journal/file-checkpoints.js';
import { FileJournal } from './journal/file-journal.js';
import type { Journal, Retention } from './journal/journal.js';
import { LevelStore } from './level-store.js';
import type { WholeStore } from './store.js';

/** Covers everything under `farad/` in the data folder. */
export const FORMAT_VERSION = 1;

export interface Ids {
  readonly clusterId: string;
  readonly serverId: string;
}

export interface DataFolder extends Ids {
  readonly store: WholeStore;
  readonly checkpoints: Checkpoints;
  /** Its entries are numbered on from `usedPosition` at the least. */
  openJournal(retention: Retention, usedPosition: number): Promise<Journal>;
}

/** Opens `data_dir`, making it if need be. It may be a Kapacitor's: the ids are shared, and nothing else is touched. */
export async function openDataFolder(path: string, onDamage: (problem: string) => void): Promise<DataFolder> {
  let store: WholeStore | undefined;
  try {
    const own = join(path, 'farad');
    await mkdir(path, { recursive: true });
    await mkdir(own, { recursive: true, mode: 0o700 });
    checkFormat(await readOrCreate(join(own, 'format'), `${FORMAT_VERSION}\n`));
    store = await LevelStore.open(join(own, 'tables'), onDamage);
    const clusterId = await readOrCreate(join(path, 'cluster.id'), uuid());
    return {
      store,
      clusterId,
      serverId: await serverIdOf(path),
      checkpoints: new FileCheckpoints(join(own, 'checkpoints'), onDamage),
      openJournal: (retention, usedPosition) =>
        FileJournal.open(join(own, 'journal'), { ...retention, usedPosition, onDamage }),
    };
  } catch (error) {
    await store?.close();
    throw new Error(`cannot use the data folder ${path}: ${messageOf(error)}`);
  }
}

/** Whether a single server has kept its data here. */
export function holdsData(path: string): boolean {
  return existsSync(join(path, 'farad'));
}

/** All that a member of a cluster keeps in `data_dir`. */
export async function serverIdOf(path: string): Promise<string> {
  await mkdir(path, { recursive: true });
  return readOrCreate(join(path, 'server.id'), uuid());
}

function checkFormat(found: string): void {
  if (found === String(FORMAT_VERSION)) return;
  if (!/^\d+$/.test(found)) throw new Error('its file farad/format holds no version number');
  throw new Error(
    `it has format ${found}, written by a newer Farad; this one reads format ${FORMAT_VERSION}`,
  );
}

async function readOrCreate(file: string, initial: string): Promise<string> {
  try {
    return (await readFile(file, 'utf8')).trim();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  }
  // Renaming is atomic, so a crash leaves the file whole or absent.
  await writeFile(`${file}.new`, initial, { flush: true });
  await rename(`${file}.new`, file);
  return initial.trim();
}
