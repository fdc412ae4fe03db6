import { appendFileSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HOUR } from '../../../pipeline/model/duration.js';
import { Time } from '../../../pipeline/model/time.js';
import { FileJournal } from '../../../store/journal/file-journal.js';
import { scratchFolder } from '../../support/scratch.js';

const at = (seconds: number) => new Time(seconds, 0);
const write = (body: string | Buffer, seconds = 0) =>
  ({
    kind: 'write',
    time: at(seconds),
    database: 'db',
    retentionPolicy: '',
    precision: 's',
    body: Buffer.from(body),
  }) as const;

async function open(folder: string, more = {}) {
  const problems: string[] = [];
  const options = { mostBytes: 2 ** 30, longest: 24 * HOUR, usedPosition: 0, ...more };
  const journal = await FileJournal.open(folder, { ...options, onDamage: (each) => problems.push(each) });
  async function bodies(from: Parameters<FileJournal['read']>[0] = { after: 0 }) {
    const found = [];
    for await (const { position, entry } of journal.read(from)) found.push(`${position}:${entry.body}`);
    return found;
  }
  return { journal, problems, bodies };
}

/** A closed journal of one file. */
async function written(...bodies: (string | Buffer)[]) {
  const folder = scratchFolder();
  const { journal } = await open(folder);
  await Promise.all(bodies.map((body) => journal.append(write(body))));
  await journal.close();
  return { folder, file: join(folder, readdirSync(folder)[0]) };
}

test('entries come back in order, and are numbered on after a restart', async () => {
  const { folder } = await written('a', '', 'c');
  const { journal, bodies, problems } = await open(folder);
  expect(await journal.append(write('d', 9))).toBe(4);
  expect(await bodies()).toEqual(['1:a', '2:', '3:c', '4:d']);
  expect(await bodies({ after: 2 })).toEqual(['3:c', '4:d']);
  expect(await bodies({ since: at(5) })).toEqual(['4:d']);
  expect(problems).toEqual([]);
  await journal.close();
});

test('a tail that is torn at any byte is cut and reported once', async () => {
  const { folder, file } = await written('first', 'second');
  const whole = readFileSync(file);
  const secondAt = whole.indexOf('first') + 'first'.length;
  for (let length = secondAt + 1; length < whole.length; length += 7) {
    writeFileSync(file, whole.subarray(0, length));
    const { bodies, problems } = await open(folder);
    expect(await bodies()).toEqual(['1:first']);
    expect(problems).toEqual([expect.stringMatching(`torn tail.* from byte ${secondAt} on`)]);
    expect((await open(folder)).problems).toEqual([]);
  }
});

test('a tail of zeros, as a power cut leaves it, is cut', async () => {
  const { folder, file } = await written('first');
  appendFileSync(file, Buffer.alloc(4096));
  const { bodies, problems } = await open(folder);
  expect(await bodies()).toEqual(['1:first']);
  expect(problems).toEqual([expect.stringContaining('4096 bytes')]);
});

test('any changed byte costs only its own entry, and is reported with its place', async () => {
  const all = ['1:first', '2:second', '3:third'];
  const { folder, file } = await written('first', 'second', 'third');
  const whole = readFileSync(file);
  const damage = fc.tuple(fc.nat(whole.length - 1), fc.integer({ min: 1, max: 255 }));
  const costsOneEntry = fc.asyncProperty(damage, async ([place, bits]) => {
    writeFileSync(
      file,
      whole.map((byte, index) => (index === place ? byte ^ bits : byte)),
    );
    const hit = all.findIndex((each) => place < whole.indexOf(each.slice(2)) + each.length - 2);
    const { bodies, problems } = await open(folder);
    expect(await bodies()).toEqual(all.toSpliced(hit, 1));
    expect(problems).toEqual([expect.stringMatching(`^${file} .* from byte \\d+`)]);
  });
  await fc.assert(costsOneEntry, { numRuns: 100 });
});

test('a record inside a written body is never taken for an entry', async () => {
  const foreign = readFileSync((await written('forged')).file);
  const { folder, file } = await written('first', Buffer.concat([foreign, Buffer.from('padding')]));
  truncateSync(file, readFileSync(file).length - 1);
  expect(await (await open(folder)).bodies()).toEqual(['1:first']);
});

test('history is kept within its size, but never at the cost of what a recovery needs', async () => {
  const { journal, bodies } = await open(scratchFolder(), { mostBytes: 5000 });
  for (let count = 0; count < 20; count++) await journal.append(write('x'.repeat(850)));
  await journal.trim(8, at(0));
  expect(await bodies()).toHaveLength(12);
  await journal.trim(20, at(0));
  expect(journal.bytes).toBeLessThanOrEqual(5000);
  expect((await bodies()).map((each) => Number.parseInt(each, 10))).toEqual([16, 17, 18, 19, 20]);
  await journal.close();
});

test('history is kept within its age, also when nothing more is written', async () => {
  const folder = scratchFolder();
  const { journal, bodies } = await open(folder);
  for (const hour of [0, 2, 30]) await journal.append(write(`h${hour}`, hour * 3600));
  await journal.trim(3, at(30 * 3600));
  expect(await bodies()).toEqual(['2:h2', '3:h30']);
  await journal.trim(3, at(55 * 3600));
  await journal.close();
  expect(readdirSync(folder)).toEqual([]);
  const again = await open(folder, { usedPosition: 3 });
  expect(await again.journal.append(write('next'))).toBe(4);
  await again.journal.close();
});
