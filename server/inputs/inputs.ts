import type { InputStatistic, SubscriptionParts } from './input.js';
import type { Ports } from './ports.js';
import { Subscriptions } from './subscriptions/subscriptions.js';

export type InputPorts = Pick<Ports, 'open' | 'statistics' | 'close'>;

/** The ways in which points come besides the API. */
export interface Inputs {
  /** Comes once the API listens, on `apiPort`. Throws if an address cannot be bound. It waits for no InfluxDB. */
  start(apiPort: number): Promise<void>;
  /** Throws `Unavailable` if a cluster's subscriptions cannot be brought in step. */
  syncSubscriptions(): Promise<void>;
  subscriptionCount(): number;
  /** One for each port, those of UDP subscriptions too. */
  statistics(): InputStatistic[];
  close(): Promise<void>;
}

export function createInputs(parts: SubscriptionParts, ports: InputPorts): Inputs {
  let subscriptions: Subscriptions | undefined;
  return {
    async start(apiPort) {
      await ports.open();
      subscriptions = new Subscriptions(parts, apiPort);
      subscriptions.start();
    },
    syncSubscriptions: async () => subscriptions?.sync(),
    subscriptionCount: () => subscriptions?.count ?? 0,
    statistics: () => [
      ...ports.statistics(),
      ...(subscriptions?.inputs ?? []).map((input) => input.statistic()),
    ],
    close: async () => void (await Promise.all([subscriptions?.close(), ports.close()])),
  };
}
