// The cluster as operators see it.

/** How far behind the journal's last entry something is. */
interface Lag {
  readonly entries: number;
  readonly seconds: number;
}

export interface MemberStatus {
  readonly name: string;
  readonly address: string;
  readonly role: 'leader' | 'member';
  /** An `unreachable` one keeps its tasks until its lease has run out. It is then `lost`, for a day. */
  readonly status: 'up' | 'leaving' | 'unreachable' | 'lost';
  readonly tasks: number;
  readonly lag: Lag | null;
}

export interface TaskStatus {
  readonly id: string;
  readonly owner: string | null;
  /** How many owners it has had since it was enabled or reloaded. */
  readonly fence: number;
  readonly status: 'running' | 'waiting' | 'failed';
  /** Why it is not running. */
  readonly error: string;
  /** For one that is not running: what its next owner has to replay. */
  readonly lag: Lag | null;
}

export interface ClusterStatus {
  readonly enabled: boolean;
  readonly namespace: string;
  readonly members: readonly MemberStatus[];
  /** Those that are enabled. */
  readonly tasks: readonly TaskStatus[];
}

export const NO_CLUSTER: ClusterStatus = { enabled: false, namespace: '', members: [], tasks: [] };
