import type { Readable, Writable } from 'node:stream';
import type { Sample } from '../../pipeline/bitflow/sample.js';
import type { Clock } from '../../pipeline/clock.js';
import type { Duration } from '../../pipeline/model/duration.js';
import type { Host } from '../../pipeline/run/services.js';

/** How endpoints behave. Each is a flag of `bitflow-pipeline`; a limit of 0 is none. */
export interface EndpointOptions {
  readonly filesAppend?: boolean;
  readonly filesClean?: boolean;
  readonly filesRobust?: boolean;
  readonly filesKeepAlive?: boolean;
  readonly listenBuffer?: number;
  readonly listenLimit?: number;
  readonly tcpLimit?: number;
  readonly sourceTag?: string;
}

export interface Terminal {
  readonly stdin: Readable;
  readonly stdout: Writable & { readonly columns?: number; readonly isTTY?: boolean };
  readonly env: NodeJS.ProcessEnv;
}

export interface RunOptions extends EndpointOptions {
  readonly terminal: Terminal;
  readonly clock: Clock;
  readonly log: Host['log'];
  /** Stops the sources. What was read is still flushed. */
  readonly signal?: AbortSignal;
  /** For a pipeline without a source. */
  readonly samples?: AsyncIterable<Sample>;
}

/** What sources and sinks know of their run. */
export interface RunContext {
  readonly options: RunOptions;
  /** Aborted once the sources are to stop. */
  readonly stopping: AbortSignal;
  /** Ends early if the run is stopped. */
  sleep(duration: Duration): Promise<void>;
  stop(): void;
  fail(error: unknown): void;
}
