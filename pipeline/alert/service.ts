import type { HandlerCall } from '../graph/graph.js';
import type { AlertEvent, AlertState } from './event.js';
import type { Level } from './level.js';

export interface ServerInfo {
  readonly hostname: string;
  readonly clusterId: string;
  readonly serverId: string;
}

/** An alert node, as the host sees it. */
export interface AlertSource {
  readonly task: string;
  readonly node: string;
  /** Empty if the node names no topic. */
  readonly topic: string;
  readonly handlers: readonly HandlerCall[];
  /** The topics may know better than the node: has these groups, by id, go on from the level there. */
  doubt?(groups: ReadonlySet<string>): void;
}

/** One alert node's way to its topics and handlers. */
export interface AlertChannel {
  /** The configuration turns on `stateChangesOnly` for every alert node. */
  readonly forcesChangesOnly?: boolean;
  /** The task has started. */
  begin?(): void;
  /** The open alert of an id, from before the task started. The id is only asked for if there are any. */
  openAlert(id: () => string): AlertState | undefined;
  /** The task's alerts that are open in the node's topics. */
  openEvents?(): AlertEvent[];
  collect(event: AlertEvent): void;
  /** A change of level that was inhibited. */
  noteInhibited?(event: AlertEvent, previousLevel: Level): void;
  close(): void;
}

export interface AlertService {
  readonly serverInfo: ServerInfo;
  /** Throws if a handler cannot be set up. */
  open(source: AlertSource): AlertChannel;
}
