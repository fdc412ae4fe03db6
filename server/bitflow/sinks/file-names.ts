// An existing file is never overwritten: out.csv is followed by out-1.csv, out-2.csv and so on.
import { closeSync, mkdirSync, openSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** What comes before and after the number. */
function partsOf(path: string): [string, string] {
  const dot = basename(path).lastIndexOf('.');
  const split = dot < 0 ? path.length : path.length - basename(path).length + dot;
  return [path.slice(0, split), path.slice(split)];
}

/** Creates an empty file under the first free name, with its folders. Gives that name. */
export function claimFile(path: string): string {
  mkdirSync(dirname(path), { recursive: true });
  const [stem, suffix] = partsOf(path);
  for (let number = 0; ; number++) {
    const name = number === 0 ? path : `${stem}-${number}${suffix}`;
    try {
      closeSync(openSync(name, 'wx'));
      return name;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}

/** The file and all its numbered successors, as far as they exist. */
export function filesNamedAfter(path: string): string[] {
  const folder = dirname(path);
  if (!statSync(folder, { throwIfNoEntry: false })) return [];
  const [stem, suffix] = partsOf(basename(path));
  const isOurs = (name: string): boolean => {
    const middle = name.slice(stem.length, name.length - suffix.length);
    return name === stem + middle + suffix && /^(?:-\d+)?$/.test(middle);
  };
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && isOurs(entry.name))
    .map(({ name }) => join(folder, name));
}

/** Such as /dev/null or a named pipe, which hold nothing that could be lost. */
export function isDeviceOrPipe(path: string): boolean {
  const found = statSync(path, { throwIfNoEntry: false });
  return found !== undefined && (found.isCharacterDevice() || found.isFIFO());
}
