import { existsSync, renameSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../pipeline/errors.js';
import { formatOfBackup, readBackup } from './backup-file.js';
import { FORMAT_VERSION } from './data-folder.js';
import { LevelStore, StoreLocked } from './level-store.js';

/**
 * Replaces `farad/` in a data folder that no server is using. The new folder is built beside the old one, which
 * is touched only once the backup has proved whole. Gives the path to which the old one was moved, if there was one.
 */
export async function restoreBackup(file: string, dataFolder: string): Promise<string | undefined> {
  const own = join(dataFolder, 'farad');
  try {
    const format = await readableFormat(file);
    const lock = await lockIfPossible(own);
    try {
      await build(`${own}.restoring`, file, format);
    } finally {
      await lock?.close();
    }
    return swap(own, `${own}.restoring`);
  } catch (error) {
    throw new Error(`cannot restore ${file}: ${messageOf(error)}`);
  }
}

async function readableFormat(file: string): Promise<number> {
  const format = await formatOfBackup(file);
  if (format === undefined) throw new Error("it is no backup of Farad's");
  if (format <= FORMAT_VERSION) return format;
  throw new Error(
    `it has format ${format}, written by a newer Farad; this one reads format ${FORMAT_VERSION}`,
  );
}

/** Tables that do not open at all are a reason to restore, and no obstacle. */
async function lockIfPossible(own: string): Promise<LevelStore | undefined> {
  const tables = join(own, 'tables');
  try {
    return existsSync(tables) ? await LevelStore.open(tables, () => {}) : undefined;
  } catch (error) {
    if (error instanceof StoreLocked) throw new Error('the data folder is in use; stop kapacitord first');
    return undefined;
  }
}

async function build(folder: string, file: string, format: number): Promise<void> {
  const discard = (): Promise<void> => rm(folder, { recursive: true, force: true });
  await discard();
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await writeFile(join(folder, 'format'), `${format}\n`, { flush: true });
    const store = await LevelStore.open(join(folder, 'tables'), () => {});
    await store.fill(readBackup(file)).finally(() => store.close());
  } catch (error) {
    await discard();
    throw error;
  }
}

function swap(own: string, built: string): string | undefined {
  let number = 1;
  while (existsSync(`${own}.replaced-${number}`)) number++;
  const replaced = existsSync(own) ? `${own}.replaced-${number}` : undefined;
  if (replaced) renameSync(own, replaced);
  renameSync(built, own);
  return replaced;
}
