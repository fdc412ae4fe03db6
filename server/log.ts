import { createWriteStream, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Writable } from 'node:stream';
import { messageOf } from '../pipeline/errors.js';
import type { LogFields, LogLevel } from '../pipeline/run/services.js';
import { LogRepeats } from './log-repeats.js';

const SEVERITY: Readonly<Record<LogLevel, number>> = { debug: 0, info: 1, warn: 2, error: 3 };
/** A reader that has stopped must not fill the memory. */
const MOST_BUFFERED_BYTES = 16 * 2 ** 20;

export type LogEntry = LogFields & { readonly lvl: LogLevel };

export function isAtLeast(level: LogLevel, least: LogLevel): boolean {
  return SEVERITY[level] >= SEVERITY[least];
}

/** The server's log, in Kapacitor's form: one line of `key=value` pairs for each event. */
export class Log {
  private held: string[] | undefined;
  private readonly repeats = new LogRepeats();
  private readonly followers = new Set<(entry: LogEntry) => void>();

  constructor(
    private readonly output: Writable,
    public level: LogLevel,
  ) {
    // There is nowhere to report that the log cannot be written, and it is no reason to stop alerting.
    output.on('error', () => {});
  }

  /** `file` is `STDERR`, `STDOUT` or a path. */
  static open(file: string, level: LogLevel): Log {
    if (file === 'STDERR' || file === 'STDOUT')
      return new Log(file === 'STDERR' ? process.stderr : process.stdout, level);
    try {
      mkdirSync(dirname(file), { recursive: true });
      return new Log(createWriteStream(file, { fd: openSync(file, 'a', 0o640) }), level);
    } catch (error) {
      throw new Error(`cannot open the log file: ${messageOf(error)}`);
    }
  }

  write(level: LogLevel, message: string, fields: LogFields = {}): void {
    const isKept = isAtLeast(level, this.level) && this.output.writableLength <= MOST_BUFFERED_BYTES;
    if (!isKept && this.followers.size === 0) return;
    const leftOut =
      fields.err === undefined ? 0 : this.repeats.admit(kindOf(message, fields), performance.now());
    if (leftOut === undefined) return;
    const repeats = leftOut > 0 && { repeats_not_logged: leftOut };
    const entry = { ts: new Date().toISOString(), lvl: level, msg: message, ...fields, ...repeats };
    for (const follower of this.followers) follower(entry);
    if (!isKept) return;
    const line = `${logfmt(entry)}\n`;
    if (this.held) this.held.push(line);
    else this.output.write(line);
  }

  /** Shows `follower` every entry, whatever the level. Gives the way to stop. */
  follow(follower: (entry: LogEntry) => void): () => void {
    this.followers.add(follower);
    return () => this.followers.delete(follower);
  }

  /** Keeps lines back until `release`. */
  hold(): void {
    this.held = [];
  }

  release(): void {
    this.output.write(this.held?.join('') ?? '');
    this.held = undefined;
  }

  flush(): Promise<void> {
    return new Promise((resolve) => this.output.write('', () => resolve()));
  }
}

/** Errors are of one kind if they differ only in their cause. */
function kindOf(message: string, fields: LogFields): string {
  return message + logfmt({ ...fields, err: undefined, errors_not_logged: undefined });
}

/** A Map or a list becomes several pairs: `tag_host=a`, `dimension_0=host`. */
export function logfmt(fields: LogFields): string {
  const pairs = Object.entries(fields).flatMap(([key, value]): [string, unknown][] => {
    if (!(value instanceof Map || Array.isArray(value))) return value === undefined ? [] : [[key, value]];
    return [...value.entries()].map(([inner, item]) => [`${key}_${inner}`, item]);
  });
  return pairs.map(([key, value]) => `${quoted(key)}=${quoted(String(value))}`).join(' ');
}

function quoted(text: string): string {
  return /[\s"=\\\p{Cc}]/u.test(text) ? JSON.stringify(text) : text;
}
