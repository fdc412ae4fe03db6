import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import type { Dbrp } from '../../../pipeline/graph/graph.js';
import { formatDbrp, quoteIdentifier, quoteString } from '../../../pipeline/nodes/batch/tokens.js';
import type { Cluster } from '../../influx/cluster.js';
import { FinalError } from '../../net/send-error.js';

const LETTING_GO_ROUNDS = 10;
const LETTING_GO_STEP_MS = 50;

export interface Subscription extends Dbrp {
  readonly name: string;
  /** One URL, or several with blanks between them. */
  readonly destinations: string;
}

const named = z.object({ name: z.string() });
const subscriptionRow = named.extend({ retention_policy: z.string(), destinations: z.string() });
const writerTags = named.extend({
  database: z.string(),
  retention_policy: z.string(),
  destination: z.string(),
});

/** The statements with which subscriptions are managed. */
export class SubscriptionAdmin {
  constructor(
    private readonly cluster: Cluster,
    private readonly signal: AbortSignal,
  ) {}

  async databases(): Promise<string[]> {
    return (await this.show('DATABASES', named)).map(({ row }) => row.name);
  }

  async policiesOf(db: string): Promise<Dbrp[]> {
    const found = await this.show(`RETENTION POLICIES ON ${quoteIdentifier(db)}`, named);
    return found.map(({ row }) => ({ db, rp: row.name }));
  }

  async subscriptions(): Promise<Subscription[]> {
    const found = await this.show('SUBSCRIPTIONS', subscriptionRow);
    return found.map(({ series, row: { name, retention_policy: rp, destinations } }) => ({
      db: series,
      rp,
      name,
      destinations,
    }));
  }

  /** Where InfluxDB really sends, which follows its list a moment later. Undefined if it does not tell. */
  async writers(): Promise<Subscription[] | undefined> {
    const statistics = await this.cluster.execute("SHOW STATS FOR 'subscriber'", this.signal).catch(() => []);
    if (statistics.length === 0) return undefined;
    return statistics.flatMap(({ tags }) => {
      const { data } = writerTags.safeParse(Object.fromEntries(tags));
      if (!data) return [];
      return {
        db: data.database,
        rp: data.retention_policy,
        name: data.name,
        destinations: data.destination,
      };
    });
  }

  /** InfluxDB knows a writer by its name, so it would go on with the old one if that came back too soon. */
  async whenLetGo({ name, db, rp }: Subscription): Promise<void> {
    const isOld = (writer: Subscription): boolean =>
      writer.name === name && writer.db === db && writer.rp === rp;
    for (let left = LETTING_GO_ROUNDS; left > 0; left--) {
      const writers = await this.writers();
      if (writers && !writers.some(isOld)) return;
      await sleep(LETTING_GO_STEP_MS, undefined, { signal: this.signal });
    }
  }

  async create(name: string, dbrp: Dbrp, destination: string): Promise<void> {
    const statement = `CREATE SUBSCRIPTION ${target(name, dbrp)} DESTINATIONS ANY ${quoteString(destination)}`;
    await this.cluster.execute(statement, this.signal);
  }

  async drop(subscription: Subscription): Promise<void> {
    await this.cluster.execute(`DROP SUBSCRIPTION ${target(subscription.name, subscription)}`, this.signal);
  }

  private async show<Row>(what: string, schema: z.ZodType<Row>): Promise<{ series: string; row: Row }[]> {
    const answer = await this.cluster.execute(`SHOW ${what}`, this.signal);
    return answer.flatMap(({ name, columns, values }) =>
      values.map((cells) => {
        const { data } = schema.safeParse(
          Object.fromEntries(columns.map((column, index) => [column, cells[index]])),
        );
        if (data === undefined) throw new FinalError(`the answer to SHOW ${what} is not InfluxDB's`);
        return { series: name, row: data };
      }),
    );
  }
}

function target(name: string, dbrp: Dbrp): string {
  return `${quoteIdentifier(name)} ON ${formatDbrp(dbrp)}`;
}
