import type { Dbrp } from '../../pipeline/graph/graph.js';
import { SECOND } from '../../pipeline/model/duration.js';
import type { Time } from '../../pipeline/model/time.js';
import type { Entry, PlacedEntry } from '../../store/journal/journal.js';
import type { JournalStream, StreamEntry, WriteTarget } from '../../store/nats/journal-stream.js';
import type { History } from '../execution.js';

/** Any member that can take writes adds ticks, so a longer gap is a time in which no point could come. */
const SHORTEST_DOWNTIME = 2 * SECOND;

export function isDowntime(from: Time, to: Time): boolean {
  return to.since(from) > SHORTEST_DOWNTIME;
}

/** No dbrps means all. */
export function isReadBy(
  dbrps: readonly Dbrp[],
  { database, retentionPolicy }: Omit<WriteTarget, 'precision'>,
): boolean {
  return dbrps.length === 0 || dbrps.some(({ db, rp }) => db === database && rp === retentionPolicy);
}

/** The cluster's journal, as backtests and warm starts read it. */
export class ClusterHistory implements History {
  constructor(private readonly journal: JournalStream) {}

  async *read(from: { after: number } | { since: Time }, dbrps: readonly Dbrp[]): AsyncIterable<PlacedEntry> {
    const { last } = await this.journal.extent();
    if ('after' in from && from.after >= last) return;
    const ending = new AbortController();
    const wants = (target: WriteTarget): boolean => isReadBy(dbrps, target);
    let previous: Time | undefined;
    try {
      for await (const entry of this.journal.follow(
        'after' in from ? from.after : from.since,
        wants,
        ending.signal,
      )) {
        const { position, time } = entry;
        if (position > last) return;
        if (previous && isDowntime(previous, time))
          yield { position, entry: { kind: 'downtime', from: previous, time, isRestart: false } };
        previous = time;
        yield { position, entry: await entryOf(entry, wants) };
        if (position === last) return;
      }
    } finally {
      ending.abort();
    }
  }
}

/** All but the writes that are wanted stand in as entries without effect, as a gap would mean a loss. */
async function entryOf(
  { target, time, body }: StreamEntry,
  wants: (target: WriteTarget) => boolean,
): Promise<Entry> {
  if (target && wants(target)) return { kind: 'write', time, ...target, body: await body() };
  return { kind: 'answered', time, upTo: 0 };
}
