// What journal and checkpoint files need of the file system.
import { type FileHandle, open } from 'node:fs/promises';

/** Only the server's own user may read what was written to it. */
export const PRIVATE_FILE = 0o600;
export const PRIVATE_FOLDER = 0o700;

/** Gives the number of bytes. A disk that fills up takes only some at first, and names the cause at the next try. */
export async function writeAll(
  file: FileHandle,
  buffers: readonly Buffer[],
  position: number,
): Promise<number> {
  const total = buffers.reduce((sum, { length }) => sum + length, 0);
  let { bytesWritten: done } = await file.writev([...buffers], position);
  if (done === total) return total;
  const whole = Buffer.concat(buffers);
  while (done < total) done += (await file.write(whole, done, total - done, position + done)).bytesWritten;
  return total;
}

/** Makes the names in a folder survive a power cut. */
export async function syncFolder(path: string): Promise<void> {
  // Windows cannot open a folder, and keeps names safe without being asked.
  if (process.platform === 'win32') return;
  const folder = await open(path, 'r');
  try {
    await folder.sync();
  } finally {
    await folder.close();
  }
}
