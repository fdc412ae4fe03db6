// What a host gives a pipeline besides its clock and its log.
import type { Duration } from '../../model/duration.js';
import type { Sample } from '../sample.js';
import type { Endpoint } from '../script/endpoint.js';
import type { Environment } from '../tag-template.js';

export interface Sink {
  /** Gives a promise if it can take no more until then. */
  write(sample: Sample): Promise<void> | undefined;
  close(): Promise<void> | undefined;
}

/** Makes the sink of one instance of a branch, or, with `isOnly`, of a chain that is in no fork. */
export type SinkMaker = (isOnly: boolean) => Sink;

/** Runs a sample through the pipeline. Await the promise, if any. Throws or rejects with what failed. */
export type Send = (sample: Sample) => Promise<void> | undefined;

/** Where a source's samples go. */
export interface Inlet {
  /** For one file or connection. After a failure it takes nothing more. */
  open(): Send;
  /** Lets the steps below emit what they hold. */
  end(): Promise<void> | undefined;
}

/** A receiver cannot be reached. A TCP source outlives this, and any other error ends the run. */
export class DeliveryError extends Error {}

export interface World {
  /** It must not be read until every node has begun. No endpoints means that the chain has no source. */
  addSource(endpoints: readonly Endpoint[], inlet: Inlet): void;
  openSink(endpoint: Endpoint): Promise<SinkMaker>;
  readonly environment: Environment;
  readFile(path: string): string;
  /** It gets a number if the name is taken. */
  createFile(path: string, text: string): void;
  /** To the standard output. */
  print(text: string): void;
  /** Ends early if the run is stopped. */
  sleep(duration: Duration): Promise<void>;
  /** Stops the sources. The run ends normally. */
  stop(): void;
  /** Stops the sources. The run ends with this error, unless there was one before. */
  fail(error: unknown): void;
}
