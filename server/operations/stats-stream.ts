import { type CancelTimer, repeat } from '../../pipeline/clock.js';
import { messageOf } from '../../pipeline/errors.js';
import { formatLine } from '../../pipeline/line-protocol/writer.js';
import { type Field, Fields } from '../../pipeline/model/fields.js';
import { Point } from '../../pipeline/model/point.js';
import { Series } from '../../pipeline/model/series.js';
import { Tags } from '../../pipeline/model/tags.js';
import type { Time } from '../../pipeline/model/time.js';
import type { Basics } from '../basics.js';
import type { Flow, Writer } from '../execution.js';
import { statsSection } from './sections.js';
import type { Statistic } from './statistic.js';
import type { Statistics } from './statistics.js';

const FLOATS = ['uptime', 'lag_seconds'];

interface StreamParts extends Basics {
  readonly statistics: Statistics;
  readonly engine: Flow;
  readonly ingest: Writer;
  refresh(): Promise<void>;
}

/** Writes the statistics as any client would. A turn is left out if nothing reads them, or the last still waits. */
export function startStatsStream({
  config,
  clock,
  log,
  statistics,
  engine,
  ingest,
  refresh,
}: StreamParts): CancelTimer {
  const settings = config.get(statsSection);
  if (!settings.enabled) return () => {};
  const { database, 'retention-policy': retentionPolicy, 'stats-interval': interval } = settings;
  let isWriting = false;

  async function write(): Promise<void> {
    isWriting = true;
    try {
      await refresh();
      const now = clock.now();
      const lines = statistics.list(statistics.identity()).map((each) => lineOf(each, now));
      await ingest.accept({
        body: Buffer.from(lines.join('\n')),
        database,
        retentionPolicy,
        precision: 'ns',
      });
    } catch (error) {
      log.write('error', 'cannot write the statistics', { service: 'stats', err: messageOf(error) });
    } finally {
      isWriting = false;
    }
  }

  return repeat(clock, clock.now().plus(interval), interval, () => {
    if (!isWriting && engine.traffic().hasReaders({ db: database, rp: retentionPolicy })) write();
  });
}

function lineOf({ name, tags, values }: Statistic, time: Time): string {
  const series = new Series({ name, tags: Tags.of(Object.entries(tags)) });
  return formatLine(new Point(series, time, Fields.of(Object.entries(values).map(fieldOf))));
}

function fieldOf([name, value]: [string, number]): Field {
  return FLOATS.includes(name)
    ? { name, type: 'float', value }
    : { name, type: 'int', value: Math.round(value) };
}
