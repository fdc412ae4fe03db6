import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../../pipeline/errors.js';
import { LevelStore, StoreLocked } from '../level-store.js';
import type { Store } from '../store.js';

/** Covers the agent's folder, and has nothing to do with the server's format. */
const FORMAT_VERSION = '1';

/** Makes the folder if need be. One of another format is refused untouched. */
export async function openAgentFolder(path: string, onDamage: (problem: string) => void): Promise<Store> {
  try {
    await mkdir(path, { recursive: true, mode: 0o700 });
    await checkFormat(join(path, 'agent-format'));
    return await LevelStore.open(join(path, 'agent-tables'), onDamage);
  } catch (error) {
    const reason = error instanceof StoreLocked ? 'another agent is using it' : messageOf(error);
    throw new Error(`cannot use the data folder ${path}: ${reason}`);
  }
}

async function checkFormat(file: string): Promise<void> {
  if (!existsSync(file)) {
    await writeFile(`${file}.new`, `${FORMAT_VERSION}\n`, { flush: true });
    await rename(`${file}.new`, file);
  }
  const found = (await readFile(file, 'utf8')).trim();
  if (found !== FORMAT_VERSION)
    throw new Error(`it has format ${JSON.stringify(found)}, and this agent reads format ${FORMAT_VERSION}`);
}
