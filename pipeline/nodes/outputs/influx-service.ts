import type { Precision } from '../../line-protocol/precision.js';
import type { Backlog } from './backlog.js';

/** How many missed runs a query makes up, unless the host says otherwise. */
export const CATCH_UP_RUNS = 100;

/** A query has failed in a way that may pass, as when nothing listens yet. */
export class InfluxUnavailable extends Error {}

export interface InfluxWrite {
  readonly database: string;
  readonly retentionPolicy: string;
  readonly precision: Precision;
  readonly consistency: string;
  readonly lines: readonly string[];
}

/** One node's way to a cluster. It reports each failure to the callback that it was opened with. */
export interface InfluxWriter {
  readonly backlog?: Backlog<InfluxWrite>;
  /** Comes before any write that follows it. */
  createDatabase(database: string, retentionPolicy: string): void;
  /** Writes in order and in the background, trying again where that may help. */
  write(write: InfluxWrite, done: (isWritten: boolean) => void): void;
  /** Writes what is still queued, within a bounded time. */
  close(): Promise<void>;
}

/** A series of an answer, or a part of one: a long series comes in several, one after the other. */
export interface InfluxSeries {
  readonly name: string;
  readonly tags: readonly (readonly [key: string, value: string])[];
  readonly columns: readonly string[];
  /** The rows. Times are RFC 3339 text, which keeps every nanosecond. */
  readonly values: readonly (readonly (number | string | boolean | null)[])[];
}

export interface InfluxReader {
  /** Gives the series as they arrive. Throws if the query fails, or once `signal` is aborted. */
  query(statement: string, signal: AbortSignal): AsyncIterable<InfluxSeries>;
}

/** An empty name is the default cluster. Both methods throw if there is no such cluster. */
export interface InfluxService {
  reader(cluster: string): InfluxReader;
  open(cluster: string, onError: (error: unknown) => void): InfluxWriter;
  catchUpRuns?(): number;
}
