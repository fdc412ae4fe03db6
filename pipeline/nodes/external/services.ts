import type { Clock } from '../../clock.js';

/** Keys and their values, as JSON holds them. An int that a number would round is a bigint. */
export type SideloadDocument = ReadonlyMap<string, unknown>;

/** All the documents of a source, by path. */
export type SideloadDocuments = ReadonlyMap<string, SideloadDocument>;

export interface SideloadSource {
  /** The same object until the source is read again. */
  documents(): SideloadDocuments;
  close(): void;
}

export interface SideloadService {
  /** Rejects if the source cannot be read. */
  open(source: string): Promise<SideloadSource>;
}

/** Where the resources of one node live. `cluster` is the id of a section. */
export type ScaleTarget =
  | {
      readonly platform: 'kubernetes';
      readonly cluster: string;
      readonly namespace: string;
      readonly kind: string;
    }
  | { readonly platform: 'swarm' | 'ec2'; readonly cluster: string };

/** One node's way to its resources. Each call is tried once. */
export interface Scaler {
  /** The host's real clock, by which the waits for answers are bounded. */
  readonly clock?: Clock;
  count(name: string): Promise<number>;
  setCount(name: string, count: number): Promise<void>;
  /** Waits for `pending`. After a bounded time, all calls fail at once. */
  close(pending: Promise<void>): Promise<void>;
  /** Cuts off the call that is under way. */
  abort?(): void;
}

export interface AutoscaleService {
  /** Throws if there is no such cluster. */
  open(target: ScaleTarget): Scaler;
}

export interface ExternalServices {
  readonly sideload?: SideloadService;
  readonly autoscale?: AutoscaleService;
}
