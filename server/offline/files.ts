import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../../pipeline/errors.js';
import { decodeText } from '../../pipeline/text/encoding.js';

export function cannotRead(path: string): (error: unknown) => never {
  return (error) => {
    throw new Error(
      `cannot read ${path}: ${/^E\w+: ([^,]+)/.exec(messageOf(error))?.[1] ?? messageOf(error)}`,
    );
  };
}

export async function readTextFile(path: string): Promise<string> {
  return decodeText(await readFile(path).catch(cannotRead(path)));
}

/** A file as it is; of a folder, the files below it whose names match, sorted. */
export async function findFiles(path: string, wanted: RegExp): Promise<string[]> {
  if (!(await stat(path).catch(cannotRead(path))).isDirectory()) return [path];
  const found: string[][] = [];
  for (const entry of await readdir(path, { withFileTypes: true }).catch(cannotRead(path))) {
    const { name } = entry;
    if (name.startsWith('.') || name === 'node_modules') continue;
    if (entry.isDirectory()) found.push(await findFiles(join(path, name), wanted));
    else if (wanted.test(name)) found.push([join(path, name)]);
  }
  return found.flat().sort();
}
