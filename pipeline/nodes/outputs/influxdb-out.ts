import { z } from 'zod';
import { repeat } from '../../clock.js';
import { defineNode, NO_CHILDREN } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import { PRECISIONS } from '../../line-protocol/precision.js';
import { formatLine } from '../../line-protocol/writer.js';
import { SECOND } from '../../model/duration.js';
import type { Point } from '../../model/point.js';
import type { Counter, NodeContext } from '../../run/operator.js';
import { keepBacklog } from './backlog.js';
import { addressedTo, destinationProps } from './destination.js';
import type { InfluxWrite, InfluxWriter } from './influx-service.js';
import { reportNonFinite } from './non-finite.js';

export const influxDBOut = defineNode({
  name: 'influxDBOut',
  kind: 'influxdb_out',
  doc: "Writes points to InfluxDB: when a buffer is full, at each interval, and when the task or the server stops. What InfluxDB has not confirmed is written after a restart; after a crash, a point may be written twice. Line protocol cannot carry a tag value's trailing backslash or line break: the backslash is dropped, and a line break is written as the two characters `\\n`.",
  edges: NO_CHILDREN,
  args: {},
  props: {
    cluster: t.string('The `[[influxdb]]` section to use, if not the default one.').default(''),
    ...destinationProps,
    precision: t.word('The unit to which times are cut.', PRECISIONS).default('ns'),
    writeConsistency: t.string("InfluxDB Enterprise's consistency level.").default(''),
    buffer: t.count('How many points to collect for one write.', 0).default(1000),
    flushInterval: t.interval('How often to write a buffer that is not full.').default(10 * SECOND),
    create: t.flag('Creates the database, with the retention policy, when the task starts.'),
  },
  example: {
    script: `stream|from()|influxDBOut().database('archive').tag('by', 'farad').precision('s')`,
    input: ['cpu idle=90 1'],
    output: ['WRITE archive.autogen cpu,by=farad idle=90 1'],
  },
  start(settings, node) {
    const writer = node.service('influx').open(settings.cluster, (error) => node.fail(error));
    const { precision, writeConsistency: consistency, flushInterval } = settings;
    const buffers = new WriteBuffers(writer, { precision, consistency }, settings.buffer, node);
    const addressed = addressedTo(settings);
    const backlog = keepBacklog(node, unconfirmedWrite, writer.backlog, (unconfirmed) =>
      buffers.send(unconfirmed),
    );
    return {
      ...backlog,
      begin() {
        if (settings.create && settings.database)
          writer.createDatabase(settings.database, settings.retentionPolicy);
        backlog.begin();
        repeat(node.clock, node.clock.now().plus(flushInterval), flushInterval, () => buffers.flush());
      },
      point: (point) => buffers.add(addressed(point)),
      batch(batch) {
        node.mapPoints(batch, (point) => buffers.add(addressed(point, batch)));
      },
      suspend() {
        buffers.flush();
        return backlog.suspend();
      },
      finish() {
        buffers.flush();
        return writer.close();
      },
    };
  },
});

const lineBuffer = z.object({
  database: z.string(),
  retentionPolicy: z.string(),
  lines: z.array(z.string()),
});
type LineBuffer = z.infer<typeof lineBuffer>;

const unconfirmedWrite: z.ZodType<InfluxWrite> = lineBuffer.extend({
  precision: z.enum(PRECISIONS),
  consistency: z.string(),
});

const keyOf = ({ database, retentionPolicy }: Omit<LineBuffer, 'lines'>): string =>
  `${database.length}:${database}${retentionPolicy}`;

/** One buffer of lines for each database and policy. */
class WriteBuffers {
  private readonly buffers = new Map<string, LineBuffer>();
  private readonly written: Counter;
  private readonly failed: Counter;

  constructor(
    private readonly writer: InfluxWriter,
    private readonly options: Pick<InfluxWrite, 'precision' | 'consistency'>,
    private readonly size: number,
    private readonly node: NodeContext,
  ) {
    this.written = node.counter('points_written');
    this.failed = node.counter('write_errors');
    node.keep(z.array(lineBuffer), {
      save: () => [...this.buffers.values()],
      restore: (buffers) => {
        for (const buffer of buffers) this.buffers.set(keyOf(buffer), buffer);
      },
    });
  }

  add(point: Point): void {
    const line = formatLine(point, this.options.precision);
    reportNonFinite(point, 'it is left out', this.node);
    const { database, retentionPolicy } = point.series;
    const key = keyOf(point.series);
    const buffer = this.buffers.get(key) ?? { database, retentionPolicy, lines: [] };
    this.buffers.set(key, buffer);
    if (buffer.lines.push(line) >= this.size) this.write(buffer);
  }

  flush(): void {
    for (const buffer of this.buffers.values()) this.write(buffer);
  }

  send(write: InfluxWrite): void {
    this.writer.write(write, (isWritten) => {
      if (isWritten) this.written.value += write.lines.length;
      else this.failed.value++;
    });
  }

  private write(buffer: LineBuffer): void {
    this.buffers.delete(keyOf(buffer));
    this.send({ ...buffer, ...this.options });
  }
}
