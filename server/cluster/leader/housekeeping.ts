// What the leader does by the clock.
import { messageOf } from '../../../pipeline/errors.js';
import { HOUR } from '../../../pipeline/model/duration.js';
import { keepDoing } from '../../../store/nats/persist.js';
import { journalSection } from '../../journal/section.js';
import { committed, type Dispatcher } from './dispatcher.js';
import type { LeaderParts } from './parts.js';

const EXPIRY_STEP_MS = 100;
const TIDYING_INTERVAL_MS = 5000;
const ROUNDS_PER_SEARCH = 120;
/** Longer than any member takes to tell of a checkpoint that it has stored. */
const UNCLAIMED_FOR = HOUR;

export function keepHouse(parts: LeaderParts, dispatcher: Dispatcher, signal: AbortSignal): void {
  let lastStep = performance.now();
  void keepDoing(EXPIRY_STEP_MS, signal, async () => {
    const hasStalled = performance.now() - lastStep > parts.leaseMs / 5;
    lastStep = performance.now();
    // Renewals may be waiting to be read, or held up in NATS like the leader's own.
    if (hasStalled || !parts.term.isPrompt) parts.roster.excuseAll();
    else if (expireSilent(parts)) void dispatcher.place();
    parts.changes.announce();
  });
  let round = 0;
  void keepDoing(TIDYING_INTERVAL_MS, signal, async () => {
    // Runs that have failed are tried again.
    void dispatcher.place();
    await tidy(parts, round++ % ROUNDS_PER_SEARCH === 0).catch((error) => {
      if (!signal.aborted)
        parts.log.write('warn', 'cannot tidy up in NATS', { service: 'cluster', err: messageOf(error) });
    });
  });
}

function expireSilent({ roster, leaseMs }: LeaderParts): boolean {
  const silent = roster.all().filter(({ renewedAt }) => performance.now() - renewedAt > leaseMs);
  for (const member of silent) roster.remove(member);
  return silent.length > 0;
}

async function tidy(parts: LeaderParts, searches: boolean): Promise<void> {
  const { space, leases, config, clock } = parts;
  const { objects } = space.checkpoints;
  for (const { name, date } of searches ? await objects.list() : []) {
    if (clock.now().since(date) > UNCLAIMED_FOR) leases.outdated.add(name);
  }
  const named = new Set(leases.all().map(({ lease }) => lease.origin.checkpoint));
  const unused = [...leases.outdated].filter((name) => !named.has(name));
  // A task that cannot run must not keep the journal from ever being trimmed.
  const positions = leases.all().flatMap(({ lease, failure }) => (failure ? [] : lease.origin.position));
  await committed(parts);
  for (const name of unused) {
    await objects.remove(name);
    leases.outdated.delete(name);
  }
  const settings = config.get(journalSection);
  const needed = positions.reduce((least, position) => Math.min(least, position), Number.POSITIVE_INFINITY);
  await space.journal.trim(needed, { mostBytes: settings['max-size'], longest: settings['max-age'] });
}
