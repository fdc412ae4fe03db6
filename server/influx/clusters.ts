import { memoize } from '../../pipeline/memo.js';
import { quoteIdentifier } from '../../pipeline/nodes/batch/tokens.js';
import type {
  InfluxReader,
  InfluxService,
  InfluxWrite,
  InfluxWriter,
} from '../../pipeline/nodes/outputs/influx-service.js';
import { didYouMean } from '../../pipeline/text/suggest.js';
import type { ConfigSource } from '../config/config.js';
import { influxdbSection } from '../config/sections/influxdb.js';
import { journalSection } from '../journal/section.js';
import type { HttpClient } from '../net/http-client.js';
import type { SendQueues } from '../net/send-queue.js';
import { Cluster, type ClusterSettings } from './cluster.js';

/** The configured InfluxDB clusters. */
export class Clusters implements InfluxService {
  private readonly clusterOf = memoize((settings: ClusterSettings) => new Cluster(settings, this.http));

  constructor(
    private readonly config: ConfigSource,
    private readonly http: HttpClient,
    private readonly queues: SendQueues,
  ) {}

  /** An empty name is the default cluster. Throws if there is no such cluster. */
  named(name: string): Cluster {
    const enabled = this.config.get(influxdbSection).filter((cluster) => cluster.enabled);
    const found = enabled.find((cluster) =>
      name ? cluster.name === name : cluster.default || enabled.length === 1,
    );
    if (found) return this.clusterOf(found);
    if (!name) throw new Error('the configuration has no enabled [[influxdb]] cluster');
    const near = didYouMean(
      name,
      enabled.map((cluster) => cluster.name),
      (other) => `'${other}'`,
    );
    throw new Error(`the configuration has no enabled [[influxdb]] cluster '${name}'${near}`);
  }

  /**
   * For any query, sent as it is. `batchesOf` and `pointsIn` turn its series into batches and points, and
   * `sourceOf` tells the database and policy that it reads.
   */
  reader(name: string): InfluxReader {
    return this.named(name);
  }

  catchUpRuns(): number {
    return this.config.get(journalSection)['catch-up-runs'];
  }

  open(name: string, onError: (error: unknown) => void): InfluxWriter {
    this.named(name);
    const queue = this.queues.create<InfluxWrite>(onError);
    return {
      backlog: queue,
      createDatabase: (database, retentionPolicy) => {
        const policy = retentionPolicy && ` WITH NAME ${quoteIdentifier(retentionPolicy)}`;
        const statement = `CREATE DATABASE ${quoteIdentifier(database)}${policy}`;
        queue.add({
          bytes: statement.length,
          attempt: async (signal) => {
            await this.named(name).execute(statement, signal);
          },
        });
      },
      write: (write, done) => {
        const bytes = write.lines.reduce((sum, line) => sum + line.length, 0);
        queue.add({ item: write, bytes, done, attempt: (signal) => this.named(name).write(write, signal) });
      },
      close: () => queue.close(),
    };
  }
}
