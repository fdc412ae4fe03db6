import type { Ids } from '../../store/data-folder.js';
import type { SubscriptionTokens } from '../access/subscription-tokens.js';
import type { Basics } from '../basics.js';
import type { LiveConfig } from '../config/live-config.js';
import type { Writer } from '../execution.js';
import type { Clusters } from '../influx/clusters.js';

export interface InputParts extends Basics {
  readonly ingest: Writer;
}

export interface SubscriptionParts extends InputParts {
  readonly config: LiveConfig;
  readonly ids: Ids;
  readonly clusters: Clusters;
  readonly tokens: SubscriptionTokens;
}

export interface InputStatistic {
  /** The kind of input, such as `udp`. */
  readonly name: string;
  readonly tags: Readonly<Record<string, string>>;
  readonly values: Readonly<Record<string, number>>;
}

/** One port that takes points. */
export interface Input {
  readonly port: number;
  statistic(): InputStatistic;
  /** Stops listening, and lets the points that it holds run through. */
  close(): Promise<void>;
}
