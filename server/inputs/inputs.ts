import { openBitflow } from './bitflow/bitflow.js';
import { openCollectd } from './collectd/collectd.js';
import { openGraphite } from './graphite/graphite.js';
import type { Input, InputParts, InputStatistic } from './input.js';
import { openOpenTsdb } from './opentsdb/opentsdb.js';
import { bitflowSection, collectdSection, graphiteSection, opentsdbSection, udpSection } from './sections.js';
import { Subscriptions } from './subscriptions/subscriptions.js';
import { openUdp } from './udp.js';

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

export function createInputs(parts: InputParts): Inputs {
  const inputs: Input[] = [];
  let subscriptions: Subscriptions | undefined;

  async function openEnabled<Settings extends { readonly enabled: boolean }>(
    configured: readonly Settings[],
    open: (settings: Settings, parts: InputParts) => Promise<Input>,
  ): Promise<void> {
    for (const settings of configured) {
      if (settings.enabled) inputs.push(await open(settings, parts));
    }
  }

  async function close(): Promise<void> {
    await Promise.all([subscriptions?.close(), ...inputs.splice(0).map((input) => input.close())]);
  }

  async function start(apiPort: number): Promise<void> {
    const { config } = parts;
    try {
      await openEnabled(config.get(udpSection), openUdp);
      await openEnabled(config.get(graphiteSection), openGraphite);
      await openEnabled([config.get(collectdSection)], openCollectd);
      await openEnabled([config.get(opentsdbSection)], openOpenTsdb);
      await openEnabled(config.get(bitflowSection), openBitflow);
    } catch (error) {
      await close();
      throw error;
    }
    subscriptions = new Subscriptions(parts, apiPort);
    subscriptions.start();
  }

  return {
    start,
    syncSubscriptions: async () => subscriptions?.sync(),
    subscriptionCount: () => subscriptions?.count ?? 0,
    statistics: () => [...inputs, ...(subscriptions?.inputs ?? [])].map((input) => input.statistic()),
    close,
  };
}
