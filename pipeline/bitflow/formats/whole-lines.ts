import { Buffer } from 'node:buffer';
import { LINE_FEED } from '../../line-protocol/bytes.js';
import { LONGEST_RECORD } from './format.js';

/** Cuts a stream of bytes at its line feeds. */
export class WholeLines {
  private pieces: Buffer[] = [];
  private waiting = 0;

  /** The lines that the chunk completes, if any. `line` is the number of the first, for an error. */
  push(chunk: Buffer, line: number): Buffer | undefined {
    const end = chunk.lastIndexOf(LINE_FEED) + 1;
    const lines = end > 0 ? Buffer.concat([...this.takePieces(), chunk.subarray(0, end)]) : undefined;
    this.pieces.push(chunk.subarray(end));
    this.waiting += chunk.length - end;
    if (this.waiting > LONGEST_RECORD)
      throw new Error(`line ${line}: it is over ${LONGEST_RECORD} bytes long`);
    return lines;
  }

  /** A last line without a line feed. */
  rest(): Buffer {
    return Buffer.concat(this.takePieces());
  }

  private takePieces(): Buffer[] {
    this.waiting = 0;
    return this.pieces.splice(0);
  }
}
