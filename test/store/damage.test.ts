import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { LevelStore } from '../../store/level-store.js';
import { defineTable, put } from '../../store/store.js';
import { scratchFolder } from '../support/scratch.js';

const rules = defineTable('rules', z.string());
const KEYS = Array.from({ length: 20 }, (_, index) => `rule${10 + index}`);

async function read(folder: string) {
  const problems: string[] = [];
  const store = await LevelStore.open(folder, (problem) => problems.push(problem));
  const keys = [];
  try {
    for await (const [key] of store.entries(rules)) keys.push(key);
  } finally {
    await store.close();
  }
  return { keys, problems };
}

/** LevelDB moves its log into a table when it is next opened. */
async function filled(extension: string) {
  const folder = scratchFolder();
  const store = await LevelStore.open(folder, expect.fail);
  for (const key of KEYS) await store.commit([put(rules, key, `limit of ${key} is 91`)]);
  await store.close();
  if (extension === '.ldb') await read(folder);
  const file = join(folder, readdirSync(folder).find((name) => name.endsWith(extension)) ?? '');
  return { folder, file, bytes: readFileSync(file) };
}

test.each(['.log', '.ldb'])(
  'a changed byte in a %s file costs only its record, and is reported',
  async (extension) => {
    const { folder, file, bytes } = await filled(extension);
    bytes.write('1', bytes.indexOf('rule15 is 91') + 10);
    writeFileSync(file, bytes);
    const { keys, problems } = await read(folder);
    expect(keys).toEqual(KEYS.filter((key) => key !== 'rule15'));
    expect(problems.at(-1)).toBe('the record "rule15" of rules cannot be read: its checksum does not match');
  },
);

test('commits that LevelDB has to drop are reported', async () => {
  const { folder, file, bytes } = await filled('.log');
  writeFileSync(file, bytes.fill('x', 700, 900));
  const { keys, problems } = await read(folder);
  expect(keys).toEqual(KEYS.slice(0, keys.length));
  expect(problems).toEqual([expect.stringMatching(/are lost: .*\.log: dropping \d+ bytes/)]);
});

test('tables that cannot be opened are left as they are, and the way out is named', async () => {
  const { folder, file, bytes } = await filled('.ldb');
  rmSync(join(folder, 'CURRENT'));
  await expect(read(folder)).rejects.toThrow('kapacitord restore');
  expect(readFileSync(file)).toEqual(bytes);
});

test('a table that cannot be read names its folder and the way out', async () => {
  const { folder, file, bytes } = await filled('.ldb');
  writeFileSync(file, bytes.fill(0xff, bytes.length - 8));
  await expect(read(folder)).rejects.toThrow(new RegExp(`${folder}.*kapacitord restore`));
});
