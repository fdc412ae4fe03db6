import type { IngressCount } from '../../../pipeline/run/ingress.js';
import { nearMiss } from '../../../pipeline/text/suggest.js';
import { statsSection } from '../../operations/sections.js';
import type { InsightParts } from '../parts.js';
import { measurementOf, readersOf } from '../readers.js';
import { dbrpText, quoted } from './finding.js';

const MOST_LISTED = 1000;
/** A near miss is costly to look for, so only the largest get one. */
const MOST_HINTED = 100;

export interface UnreadWrites {
  readonly points: number;
  readonly 'unread-points': number;
  readonly unread: readonly {
    db: string;
    rp: string;
    measurement: string;
    points: number;
    hint: string | undefined;
  }[];
}

/** One database, policy and measurement that a task reads. Without a measurement it reads all. */
interface Reading {
  readonly task: string;
  readonly db: string;
  readonly rp: string;
  readonly measurement: string;
}

const pointsIn = (counts: readonly IngressCount[]): number =>
  counts.reduce((sum, { points }) => sum + points, 0);

/** All but the server's own statistics. */
export function usersWrites({ config }: InsightParts, written: readonly IngressCount[]): IngressCount[] {
  const own = config.get(statsSection).database;
  return written.filter(({ database }) => database !== own);
}

/** The writes that no running task reads, largest first. */
export function unreadWrites(parts: InsightParts): UnreadWrites {
  const written = usersWrites(parts, parts.engine.traffic().ingress());
  const unread = written.filter(({ isRead }) => !isRead).sort((a, b) => b.points - a.points);
  const readings = readingsOf(parts);
  const shown = unread.slice(0, MOST_LISTED).map((count, index) => ({
    ...{ db: count.database, rp: count.retentionPolicy, measurement: count.name, points: count.points },
    hint: index < MOST_HINTED ? hintFor(count, readings) : undefined,
  }));
  return { points: pointsIn(written), 'unread-points': pointsIn(unread), unread: shown };
}

function readingsOf({ tasks }: InsightParts): Reading[] {
  return tasks.list({}).flatMap(({ record, running }) => {
    if (running?.graph.type !== 'stream') return [];
    const { graph } = running;
    return readersOf(graph).flatMap((node) =>
      graph.dbrps.map((dbrp) => ({ task: record.id, ...dbrp, measurement: measurementOf(node) })),
    );
  });
}

function hintFor(
  { database, retentionPolicy, name }: IngressCount,
  readings: readonly Reading[],
): string | undefined {
  const wanting = readings.filter(
    ({ db, measurement }) => measurement === name || (!measurement && db === database),
  );
  const elsewhere = wanting.find(({ db }) => db === database) ?? wanting[0];
  if (elsewhere) return `the task ${elsewhere.task} reads it from ${dbrpText(elsewhere)}`;
  const here = readings.filter(({ db, rp }) => db === database && rp === retentionPolicy);
  const near = nearMiss(name, new Set(here.map(({ measurement }) => measurement)));
  const similar = here.find(({ measurement }) => measurement === near);
  return similar && `the task ${similar.task} reads ${quoted(similar.measurement)}`;
}
