import { once } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { withoutBidiControls } from '../../../pipeline/text/display.js';
import { toJson } from '../../../pipeline/text/json.js';

/** What the commands use of a process. */
export interface Host {
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly stdin: Readable & { readonly isTTY?: boolean };
  readonly stdout: Writable;
  readonly stderr: Writable & { readonly isTTY?: boolean; readonly columns?: number };
}

const CLEAR_LINE = '\r\x1b[K';

/** Spells control characters out as JSON does, so that no text can drive the terminal. */
function harmless(text: string): string {
  return withoutBidiControls(text).replace(
    /(?!\t|\r?\n)\p{Cc}/gu,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function oneLine(text: string): string {
  return harmless(text.replace(/[\t\r\n]+/g, ' '));
}

export class Terminal {
  private showsProgress = false;

  constructor(readonly host: Host) {}

  print(text: string): Promise<void> {
    return this.printExactly(`${harmless(text)}\n`);
  }

  printJson(value: unknown): Promise<void> {
    return this.print(toJson(value));
  }

  /** Only for the user's own text. */
  async printExactly(text: string): Promise<void> {
    this.endProgress();
    if (!this.host.stdout.write(text)) await once(this.host.stdout, 'drain');
  }

  report(text: string): void {
    this.endProgress();
    this.host.stderr.write(`${harmless(text)}\n`);
  }

  /** For a person: a script sees nothing. */
  hint(text: string): void {
    if (this.host.stderr.isTTY) this.report(text);
  }

  /** Shows a line until the next output replaces it. A script sees nothing. */
  progress(text: string): void {
    const { stderr } = this.host;
    if (!stderr.isTTY) return;
    stderr.write(CLEAR_LINE + oneLine(text).slice(0, (stderr.columns || 80) - 1));
    this.showsProgress = true;
  }

  endProgress(): void {
    if (this.showsProgress) this.host.stderr.write(CLEAR_LINE);
    this.showsProgress = false;
  }
}
