import type { LineError } from '../../../pipeline/line-protocol/reader.js';

const MOST_NAMED = 10;

/** The lines of an input that were left out. */
export class BadLines {
  count = 0;
  private readonly named: LineError[] = [];

  add(line: number, cause: string): void {
    this.count++;
    if (this.named.length < MOST_NAMED) this.named.push({ line, cause });
  }

  describe(file: string): string[] {
    const lines = this.named
      .toSorted((a, b) => a.line - b.line)
      .map(({ line, cause }) => `${file}:${line}: ${cause}`);
    const more = this.count - lines.length;
    return more > 0 ? [...lines, `${file}: and ${more} more bad lines`] : lines;
  }
}
