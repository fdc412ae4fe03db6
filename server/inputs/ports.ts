import { openBitflow } from './bitflow/bitflow.js';
import { openCollectd } from './collectd/collectd.js';
import { openGraphite } from './graphite/graphite.js';
import type { Input, InputParts, InputStatistic } from './input.js';
import { openOpenTsdb } from './opentsdb/opentsdb.js';
import { bitflowSection, collectdSection, graphiteSection, opentsdbSection, udpSection } from './sections.js';
import { openUdp } from './udp.js';

/** The configured ports that take points. */
export class Ports {
  private readonly inputs: Input[] = [];

  constructor(private readonly parts: InputParts) {}

  /** Throws if an address cannot be bound. */
  async open(): Promise<void> {
    const { config } = this.parts;
    try {
      await this.openEnabled(config.get(udpSection), openUdp);
      await this.openEnabled(config.get(graphiteSection), openGraphite);
      await this.openEnabled([config.get(collectdSection)], openCollectd);
      await this.openEnabled([config.get(opentsdbSection)], openOpenTsdb);
      await this.openEnabled(config.get(bitflowSection), openBitflow);
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  statistics(): InputStatistic[] {
    return this.inputs.map((input) => input.statistic());
  }

  async close(): Promise<void> {
    await Promise.all(this.inputs.splice(0).map((input) => input.close()));
  }

  private async openEnabled<Settings extends { readonly enabled: boolean }>(
    configured: readonly Settings[],
    open: (settings: Settings, parts: InputParts) => Promise<Input>,
  ): Promise<void> {
    for (const settings of configured) {
      if (settings.enabled) this.inputs.push(await open(settings, this.parts));
    }
  }
}
