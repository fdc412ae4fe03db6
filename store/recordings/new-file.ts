import { createWriteStream, openSync, type WriteStream } from 'node:fs';

/** The file is made at once. Made later, it could appear after a failed writer has cleaned up. */
export function newFile(path: string): WriteStream {
  return createWriteStream(path, { fd: openSync(path, 'w'), flush: true });
}
