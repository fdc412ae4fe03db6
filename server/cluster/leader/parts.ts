import type { ClusterIdentity } from '../../../store/cluster-tables.js';
import type { ClusterStore } from '../../../store/nats/cluster-store.js';
import type { Holder } from '../../../store/nats/commit-log.js';
import type { Space } from '../../../store/nats/space.js';
import type { Term } from '../../../store/nats/term.js';
import type { ExecutionSetup, Writer } from '../../execution.js';
import type { Calls } from '../calls.js';
import type { Changes } from '../waiting.js';
import type { Leases } from './leases.js';
import type { NotedEvents } from './noted-events.js';
import type { Roster } from './roster.js';

/** What a member brings to its term as the leader. */
export interface TermParts {
  readonly self: Holder;
  readonly space: Space;
  readonly calls: Calls;
  readonly term: Term;
  readonly store: ClusterStore;
  readonly identity: ClusterIdentity;
  readonly leaseMs: number;
  readonly ingest: Writer;
  /** The leader before, whose lease has run out. */
  readonly previous: Holder | undefined;
  /** Called once the members' calls are answered. */
  onServing(): void;
}

/** What the parts of the leader work with. */
export interface LeaderParts extends TermParts, ExecutionSetup {
  readonly leases: Leases;
  readonly roster: Roster;
  readonly noted: NotedEvents;
  /** Announced whenever runs have come, gone or changed hands. */
  readonly changes: Changes;
}
