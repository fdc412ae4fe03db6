import { InternTable } from '../pipeline/memo.js';

const PERIOD_MS = 60_000;
const MOST_PER_PERIOD = 60;

interface Tally {
  periodEnd: number;
  logged: number;
  leftOut: number;
}

/** The last guard against an error that repeats until the log fills the disk. */
export class LogRepeats {
  private readonly tallies = new InternTable<Tally>(1000);

  /** Undefined if the entry is to be left out, else how many of its kind were since the last. */
  admit(kind: string, nowMs: number): number | undefined {
    const tally = this.tallies.intern(kind, () => ({ periodEnd: 0, logged: 0, leftOut: 0 }));
    if (nowMs >= tally.periodEnd) {
      tally.periodEnd = nowMs + PERIOD_MS;
      tally.logged = 0;
    }
    if (++tally.logged > MOST_PER_PERIOD) {
      tally.leftOut++;
      return undefined;
    }
    const { leftOut } = tally;
    tally.leftOut = 0;
    return leftOut;
  }
}
