// What a test sends to its task, and when.
import type { Graph } from '../../../pipeline/graph/graph.js';
import type { Message } from '../../../pipeline/model/batch.js';
import type { Point } from '../../../pipeline/model/point.js';
import { Time } from '../../../pipeline/model/time.js';
import type { BatchQuery } from '../../../pipeline/nodes/batch/batch-query.js';
import { queriesOf } from '../../../pipeline/nodes/batch/query.js';
import type { QuerySettings } from '../../../pipeline/nodes/batch/settings.js';
import type { InfluxSeries } from '../../../pipeline/nodes/outputs/influx-service.js';
import type { Cue } from '../../replays/cues.js';
import { BadTest, type TestCase } from './format.js';
import { NO_TIME, type TestReader } from './points.js';

export interface Feed {
  readonly start: Time;
  readonly cues: readonly Cue[];
  readonly end: Time;
}

interface Canned {
  readonly query: number;
  readonly at: Time | undefined;
  readonly rows: readonly Point[];
}

const MOST_RUNS = 100_000;

const byTime = (a: { time: Time }, b: { time: Time }): number => a.time.compare(b.time);

export async function feedOf(test: TestCase, graph: Graph, reader: TestReader): Promise<Feed> {
  const [right, wrong] =
    graph.type === 'stream' ? (['input', 'results'] as const) : (['results', 'input'] as const);
  if (test[wrong]) throw new BadTest([wrong], `a ${graph.type} task takes ${right}`);
  const until = test.until === undefined ? undefined : reader.timeOf(test.until);
  if (graph.type === 'batch') return batchFeed(test, graph, reader, until);
  const points = reader.points(test.input ?? [], ['input'], true).sort(byTime);
  const start = test.start ?? points[0]?.time ?? Time.EPOCH;
  const last = points.at(-1)?.time ?? start;
  if (until?.isBefore(last)) throw new BadTest(['until'], `the input goes on until ${reader.show(last)}`);
  return {
    start,
    end: until ?? last,
    cues: points.map((message) => ({ message, time: message.time, query: 0 })),
  };
}

async function batchFeed(
  test: TestCase,
  graph: Graph,
  reader: TestReader,
  until: Time | undefined,
): Promise<Feed> {
  const start = reader.timeOf(0);
  const queries = queriesOf(graph);
  const canned = (test.results ?? []).map(({ query: number, at: moment, rows }, index): Canned => {
    const query = queries[number - 1];
    if (!query) throw new BadTest(['results', index, 'query'], `the script has no query ${number}`);
    const at = moment === undefined ? undefined : reader.timeOf(moment);
    const next = at && query.tickAfter(at.isAfter(start) ? at.minus(1) : start, start);
    if (at && !next?.equals(at)) {
      const advice = next ? `; its next run is at ${reader.show(next)}` : '';
      throw new BadTest(['results', index, 'at'], `the query does not run then${advice}`);
    }
    return { query: number - 1, at, rows: reader.points(rows, ['results', index, 'rows'], !at) };
  });
  const settings = graph.nodes
    .filter((node) => node.declaration === 'query')
    .map((node) => node.settings as QuerySettings);
  const lastRuns = canned.flatMap(({ query, at, rows }) =>
    at
      ? [at]
      : rows.map(
          ({ time }) => queries[query]?.tickAfter(time.plus(settings[query]?.offset ?? 0), start) ?? start,
        ),
  );
  const end = until ?? lastRuns.reduce((latest, time) => (time.isAfter(latest) ? time : latest), start);
  const cues: Cue[] = [];
  let runs = 0;
  for (const [index, query] of queries.entries()) {
    const own = canned.filter((result) => result.query === index);
    for (const time of query.ticks(start, end)) {
      if (++runs > MOST_RUNS)
        throw new BadTest(['start'], `it takes over ${MOST_RUNS} runs; give a later start`);
      const rows = rowsFor(own, time, query.rangeEnd(time), settings[index]?.period ?? 0);
      for await (const message of answer(query, time, rows)) cues.push({ message, time, query: index });
    }
  }
  return { start, end, cues: cues.sort(byTime) };
}

/** A row without a time has that of the range's start, as an aggregate has in InfluxDB. */
function rowsFor(canned: readonly Canned[], tick: Time, end: Time, period: QuerySettings['period']): Point[] {
  const start = end.minus(period);
  return canned.flatMap(({ at, rows }) => {
    if (!at) return rows.filter(({ time }) => !time.isBefore(start) && time.isBefore(end));
    return at.equals(tick) ? rows.map((row) => (row.time.equals(NO_TIME) ? row.withTime(start) : row)) : [];
  });
}

/** The rows go the way that InfluxDB's would, so they come out with the same types, groups and times. */
function answer(query: BatchQuery, tick: Time, rows: readonly Point[]): AsyncIterable<Message> {
  const keyOf = ({ series }: Point): string => JSON.stringify([series.name, series.tags.entries()]);
  async function* parts(): AsyncGenerator<InfluxSeries> {
    const keyed = rows.map((row) => ({ row, key: keyOf(row) }));
    keyed.sort((a, b) => (a.key === b.key ? byTime(a.row, b.row) : a.key < b.key ? -1 : 1));
    for (const { row } of keyed) {
      const fields = row.fields.list();
      const cells = fields.map(({ value }) => (typeof value === 'bigint' ? Number(value) : value));
      const columns = ['time', ...fields.map(({ name }) => name)];
      yield {
        name: row.series.name,
        tags: row.series.tags.entries(),
        columns,
        values: [[String(row.time), ...cells]],
      };
    }
  }
  return query.run(tick, { reader: () => ({ query: parts }) }, new AbortController().signal);
}
