import { influxdbSection, takesSubscriptions } from '../../config/sections/influxdb.js';
import { Unavailable } from '../../errors.js';
import type { Input, SubscriptionParts } from '../input.js';
import { Subscriber } from './subscriber.js';

/** Has the configured InfluxDB clusters send on all that is written to them. */
export class Subscriptions {
  /** By the cluster's name. */
  private readonly subscribers = new Map<string, Subscriber>();
  private isClosed = false;

  constructor(
    private readonly parts: SubscriptionParts,
    private readonly apiPort: number,
  ) {}

  get count(): number {
    return [...this.subscribers.values()].reduce((sum, { count }) => sum + count, 0);
  }

  get inputs(): Input[] {
    return [...this.subscribers.values()].flatMap(({ destinations }) => destinations.inputs);
  }

  start(): void {
    this.parts.config.onChange((section) => {
      if (section === influxdbSection) void this.followConfig();
    });
    void this.followConfig();
  }

  async sync(): Promise<void> {
    const problems = await this.followConfig();
    if (problems.length > 0)
      throw new Unavailable(`cannot bring the subscriptions in step: ${problems.join('; ')}`);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.subscribers.values()].map((subscriber) => subscriber.close()));
  }

  /** Gives the problems, which are logged already. */
  private async followConfig(): Promise<string[]> {
    if (this.isClosed) return [];
    const { config, clusters } = this.parts;
    const settings = config.get(influxdbSection).filter(takesSubscriptions);
    const wanted = new Map(settings.map(({ name }) => [name, clusters.named(name)]));
    for (const [name, cluster] of wanted) {
      if (!this.subscribers.has(name))
        this.subscribers.set(name, new Subscriber(cluster, this.parts, this.apiPort));
    }
    const passes = [...this.subscribers].map(([name, subscriber]) => subscriber.follow(wanted.get(name)));
    return (await Promise.all(passes)).filter((problem) => problem !== undefined);
  }
}
