import { createHash } from 'node:crypto';
import { v4 as uuid } from 'uuid';
import type { Clock } from '../../pipeline/clock.js';
import { messageOf } from '../../pipeline/errors.js';
import type { Catalog } from '../../pipeline/graph/catalog.js';
import { WEEK } from '../../pipeline/model/duration.js';
import { Engine } from '../../pipeline/run/engine.js';
import { NodeErrors } from '../../pipeline/run/node-errors.js';
import type { JournalStream } from '../../store/nats/journal-stream.js';
import { DUPLICATE_WINDOW_MS } from '../../store/nats/stream.js';
import { Refused, Unavailable } from '../errors.js';
import type { SeenSeries, Writer } from '../execution.js';
import type { WriteOutcome, WriteRequest } from '../ingest.js';
import type { Log } from '../log.js';
import { Slices } from '../slices.js';
import type { SeenMeasurement, WrittenCount } from './reports.js';

const PATIENCE_MS = 3000;
const MOST_WAITING_BYTES = 256 * 2 ** 20;
/** Lines without a timestamp are read as this long ago, which tells them from all others. */
const LONG_AGO = 10_000 * WEEK;
const MOST_SERIES_SHOWN = 20_000;

/** Takes writes: it checks their lines, and answers once JetStream has them. It runs no task. */
export class FrontDoor implements Writer {
  busyMs = 0;
  readonly failures: NodeErrors;
  /** It only counts points and remembers series. */
  private readonly engine: Engine;
  private readonly answered = new AnsweredWrites();
  private waitingBytes = 0;

  constructor(
    private readonly journal: JournalStream,
    private readonly clock: Clock,
    catalog: Catalog,
    log: Log,
  ) {
    this.engine = new Engine(catalog, { clock, services: {}, log() {} });
    this.failures = new NodeErrors(clock, (fields) => log.write('error', 'cannot write the journal', fields));
  }

  async write(request: WriteRequest): Promise<void> {
    const outcome = await this.accept(request);
    if (outcome.badLineCount > 0) throw new Refused(outcome.describeBadLines());
  }

  async accept(request: WriteRequest): Promise<WriteOutcome> {
    if (this.waitingBytes > MOST_WAITING_BYTES)
      throw new Unavailable('the server is behind with writes; send this one again');
    this.waitingBytes += request.body.length;
    try {
      const { outcome, hasOwnTimes } = await this.check(request);
      if (outcome.pointCount > 0) await this.append(request, hasOwnTimes ? digestOf(request) : undefined);
      return outcome;
    } finally {
      this.waitingBytes -= request.body.length;
    }
  }

  written(): WrittenCount[] {
    return this.engine.traffic().ingress();
  }

  /** Each measurement has an equal share of the series that are shown. */
  seen(): SeenMeasurement[] {
    const byMeasurement = new Map<SeenSeries['measurement'], SeenMeasurement>();
    for (const { series, measurement } of this.engine.seenSeries()) {
      const layouts = (): SeenMeasurement['layouts'] => measurement.shapes.map(({ layout }) => layout);
      const known = byMeasurement.get(measurement) ?? { layouts: layouts(), series: [] };
      known.series.push(series);
      byMeasurement.set(measurement, known);
    }
    const share = Math.ceil(MOST_SERIES_SHOWN / byMeasurement.size);
    return [...byMeasurement.values()].map(({ layouts, series }) => ({
      layouts,
      series: series.slice(0, share),
    }));
  }

  private async check({
    body,
    ...target
  }: WriteRequest): Promise<{ outcome: WriteOutcome; hasOwnTimes: boolean }> {
    const now = this.clock.now().minus(LONG_AGO);
    const reader = this.engine.reader(body, { ...target, now });
    let hasOwnTimes = true;
    this.busyMs += await new Slices().readAll(reader, (point) => {
      hasOwnTimes &&= point.time.isAfter(now);
      this.engine.write(point);
    });
    return { outcome: reader, hasOwnTimes };
  }

  /**
   * A client that got no answer sends the body again, perhaps to another member, and JetStream knows it by its
   * id. Once this member has answered a body, the same again is a new write, and gets the next id.
   */
  private async append(request: WriteRequest, digest: string | undefined): Promise<void> {
    const repeats = digest === undefined ? 0 : this.answered.countOf(digest);
    try {
      await this.journal.appendWrite(
        request,
        `${digest ?? uuid()}-${repeats}`,
        AbortSignal.timeout(PATIENCE_MS),
      );
    } catch (error) {
      this.failures.add(error);
      throw new Unavailable(`JetStream has not confirmed the write; send it again: ${messageOf(error)}`);
    }
    if (digest !== undefined) this.answered.set(digest, repeats + 1);
  }
}

/** How often each body has been answered, for at least as long as JetStream knows its id. */
class AnsweredWrites {
  private newer = new Map<string, number>();
  private older = new Map<string, number>();
  private turnsAt = 0;

  countOf(digest: string): number {
    return this.newer.get(digest) ?? this.older.get(digest) ?? 0;
  }

  set(digest: string, count: number): void {
    if (performance.now() > this.turnsAt) {
      [this.older, this.newer] = [this.newer, new Map()];
      this.turnsAt = performance.now() + DUPLICATE_WINDOW_MS;
    }
    this.newer.set(digest, count);
  }
}

function digestOf({ database, retentionPolicy, precision, body }: WriteRequest): string {
  const hash = createHash('sha256').update(JSON.stringify([database, retentionPolicy, precision]));
  return hash.update(body).digest('base64url');
}
