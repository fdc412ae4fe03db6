import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createCatalog } from '../../pipeline/catalog.js';
import { compileScript } from '../../pipeline/graph/compile.js';
import { VirtualClock } from '../../pipeline/virtual-clock.js';
import { linkedSets, linksOf } from '../../server/cluster/leader/links.js';
import { plan, type Standing } from '../../server/cluster/leader/placement.js';

function runOf(id: string, lease = {}, { script = 'stream|from()', db = 'db', task = id } = {}) {
  const options = { catalog: createCatalog(), clock: new VirtualClock(), dbrps: [{ db, rp: 'autogen' }] };
  const links = linksOf(task, compileScript(script, options));
  return { id, links, lease: { owner: undefined, isEnding: false, origin: { position: 1 }, ...lease } };
}

function planned(runs, members: Record<string, Standing>) {
  const { grants, recalls } = plan(runs, new Map(Object.entries(members)));
  return [
    ...grants.map(([{ id }, member]) => `${id} to ${member}`),
    ...recalls.map(({ id }) => `recall ${id}`),
  ];
}

const feeding = (db: string) => ({
  script: `stream|from()|kapacitorLoopback().database('${db}').retentionPolicy('autogen')`,
});
const both = { a: 'active', b: 'active' } as const;

test('tasks are linked by loopback and inhibition, through any number of others, and not by reading the same', () => {
  const runs = [
    runOf('feeder', {}, feeding('loop')),
    runOf('plain'),
    runOf('fed', {}, { db: 'loop', script: `stream|from()|alert().inhibit('minor')` }),
    runOf('inhibited', {}, { script: `stream|from()|alert().category('minor')` }),
    runOf('other category', {}, { script: `stream|from()|alert().category('major')` }),
    runOf('same category', {}, { script: `stream|from()|alert().category('major')` }),
    runOf('feeds nobody', {}, feeding('void')),
  ];
  expect(linkedSets(runs).map((set) => set.map(({ id }) => id))).toEqual([
    ['feeder', 'fed', 'inhibited'],
    ['plain'],
    ['other category'],
    ['same category'],
    ['feeds nobody'],
  ]);
});

test('linked runs go to one member, and are recalled to get there', () => {
  const fed = (lease) => runOf('fed', lease, { db: 'loop' });
  expect(planned([runOf('feeder', {}, feeding('loop')), fed({}), runOf('plain')], both)).toEqual([
    'feeder to a',
    'fed to a',
    'plain to b',
  ]);
  expect(planned([runOf('feeder', {}, feeding('loop')), fed({ owner: 'b' })], both)).toEqual(['recall fed']);
  expect(planned([runOf('feeder', { owner: 'a' }, feeding('loop')), fed({ owner: 'b' })], both)).toEqual([
    'recall feeder',
    'recall fed',
  ]);
});

test("a task's next run waits until the one before has been taken to its end, even by a new owner", () => {
  const next = runOf('next', { origin: { position: 9 } }, { task: 'task' });
  const ending = (owner) => runOf('ending', { owner, stopsAt: 9, isEnding: true }, { task: 'task' });
  expect(planned([ending('a'), next], both)).toEqual([]);
  expect(planned([ending(undefined), next], both)).toEqual(['ending to a']);
  expect(planned([next], both)).toEqual(['next to a']);
});

test('a member that leaves gives up its runs, and one that has not renewed keeps them but gets no more', () => {
  const runs = [runOf('x', { owner: 'a' }), runOf('y', { owner: 'b' }), runOf('z', { owner: 'b' })];
  expect(planned(runs, { a: 'leaving', b: 'active' })).toEqual(['recall x']);
  expect(planned(runs, { a: 'active', b: 'unconfirmed', c: 'active' })).toEqual([]);
  expect(planned([...runs, runOf('new')], { a: 'unconfirmed', b: 'active' })).toEqual(['new to b']);
  expect(planned([runOf('new')], { a: 'leaving' })).toEqual([]);
});

test('from any start the runs come to rest evenly spread, each moved at most once', () => {
  const pool = Array.from({ length: 30 }, (_, index) => runOf(`run${index}`));
  const members = new Map([...'abcd'].map((id) => [id, 'active' as const]));
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...'abcd'), { maxLength: pool.length }), (owners) => {
      const runs = owners.map((owner, index) => ({ ...pool[index], lease: { ...pool[index].lease, owner } }));
      for (const run of plan(runs, members).recalls) run.lease.owner = undefined;
      for (const [run, member] of plan(runs, members).grants) run.lease.owner = member;
      expect(plan(runs, members)).toEqual({ grants: [], recalls: [] });
      const counts = [...members.keys()].map((id) => runs.filter(({ lease }) => lease.owner === id).length);
      expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(1);
    }),
  );
});
