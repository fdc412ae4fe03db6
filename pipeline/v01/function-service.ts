import type { Clock } from '../clock.js';

/** One node's running function. */
export interface FunctionProcess {
  /** The host's real clock, by which the waits for answers are bounded. */
  readonly clock?: Clock;
  /** Sends one line and reads the line that answers it. If `read` throws, the process is started anew. */
  ask<Answer>(request: string, read: (line: string) => Answer): Promise<Answer>;
  /** Waits for `pending` and ends the process. After a bounded time, all that is still asked fails at once. */
  close(pending: Promise<void>): Promise<void>;
  /** Ends the process at once. */
  kill?(): void;
}

export interface FunctionListener {
  /** The process has failed between two questions. */
  onError(error: unknown): void;
  /** A line of its standard error. */
  onLog(line: string): void;
}

export interface FunctionService {
  /** Throws if the file may not or cannot be run. */
  open(file: string, listener: FunctionListener): FunctionProcess;
}
