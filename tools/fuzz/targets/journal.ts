import assert from 'node:assert/strict';
import { z } from 'zod';
import { Time } from '../../../pipeline/model/time.js';
import { type Entry, entryHead } from '../../../store/journal/journal.js';
import { decodeRecords, encodeRecord, isDamage } from '../../../store/journal/records.js';
import type { Target } from '../target.js';

const MARKER = 'fa7ad001';
const time = new Time(1_700_000_000, 5);

const ENTRIES: readonly Entry[] = [
  { kind: 'downtime', from: Time.EPOCH, time, isRestart: true },
  {
    kind: 'write',
    time,
    database: 'db',
    retentionPolicy: '',
    precision: 'ns',
    body: Buffer.from('m v=1 1\n'),
  },
  { kind: 'answered', time, upTo: 2 },
  { kind: 'forget', time, run: 'r', groups: ['[0,["host"],["a"]]'] },
  { kind: 'swap', time, started: [], stopped: ['r'] },
];

function recordOf(entry: Entry): Buffer {
  return Buffer.concat(
    encodeRecord(MARKER, entryHead, entry, entry.kind === 'write' ? entry.body : undefined),
  );
}

const RECORDS = ENTRIES.map(recordOf);

/** The reader never throws, gives no record that was not written, and misses none that is still whole. */
export const journalFile: Target = {
  name: 'journal',
  seeds: () => [Buffer.concat(RECORDS)],
  run(input) {
    const read = [...decodeRecords(input, MARKER, entryHead)].flatMap((item) =>
      isDamage(item) ? [] : recordOf({ ...item.head, body: item.body } as Entry),
    );
    for (const record of read) assert(RECORDS.some((written) => written.equals(record)));
    for (const written of RECORDS)
      assert.equal(
        read.some((record) => record.equals(written)),
        input.includes(written),
      );
  },
  isRefusal: () => false,
};

/** Few changes get past a checksum, so this one changes the head and then gives it the right one. */
export const journalEntry: Target = {
  name: 'journal-entry',
  seeds: () => ENTRIES.map((entry) => JSON.stringify(z.encode(entryHead, entry))),
  run(input) {
    const record = encodeRecord(MARKER, z.unknown(), JSON.parse(input.toString()));
    assert.equal([...decodeRecords(Buffer.concat(record), MARKER, entryHead)].length, 1);
  },
  isRefusal: (error) => error instanceof SyntaxError,
};
