// The tables in JetStream, from one leader's term to the next.
import { Kvm } from '@nats-io/kv';
import { expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { ClusterStore } from '../../store/nats/cluster-store.js';
import { openSpace, type Space } from '../../store/nats/space.js';
import { Term } from '../../store/nats/term.js';
import { CannotStore, defineTable, put, remove, type Store } from '../../store/store.js';
import { newNamespace, sharedNats } from './support.js';

const natsFor = sharedNats({ count: 1, config: 'max_payload: 128KB' });
const notes = defineTable('notes', z.string());
const { signal } = new AbortController();
const LEASE_MS = 500;

async function newSpace(context) {
  const { servers } = await natsFor(context);
  const space = await openSpace({
    namespace: newNamespace(),
    replicas: 1,
    options: { servers: servers[0].url },
  });
  onTestFinished(() => space.nats.close());
  return space;
}

/** It does not wait for the lease of the leader before, which so goes on as if it had been paused. */
async function lead(space: Space, id: string) {
  const claim = async () =>
    Term.claim(
      space.commits,
      { id, name: id, address: '', certificate: '' },
      { last: await space.commits.last(signal), leaseMs: LEASE_MS, signal },
    );
  const term = await vi.waitUntil(claim);
  onTestFinished(() => term.end());
  const problems: string[] = [];
  const store = await ClusterStore.open(space.nats, term, (problem) => problems.push(problem));
  async function whenApplied() {
    const { sequence } = term;
    await vi.waitUntil(() => term.noted >= sequence, { timeout: 10_000 });
  }
  return { term, store, problems, whenApplied };
}

async function allNotes(store: Store, range?) {
  const found = [];
  for await (const entry of store.entries(notes, range)) found.push(entry);
  return found;
}

const bucketOf = ({ nats }: Space) => new Kvm(nats.js).open(nats.nameOf('state'));

test.for(['the log of commits', 'the buckets'])(
  'the next leader finds every record in %s',
  async (where, context) => {
    const space = await newSpace(context);
    const first = await lead(space, 'first');
    const large = 'é'.repeat(200_000);
    const keys = ['', 'plain', 'a.1', '* >\n"', '__proto__', 'k'.repeat(10_000)];
    await first.store.commit([...keys.map((key) => put(notes, key, large)), put(notes, 'gone', large)]);
    await first.whenApplied();
    await first.store.commit([put(notes, 'plain', 'short now'), remove(notes, 'gone')]);
    if (where === 'the buckets') await first.whenApplied();
    first.term.end();

    const second = await lead(space, 'second');
    const expected = keys.map((key) => [key, key === 'plain' ? 'short now' : large]);
    expect(new Map(await allNotes(second.store))).toEqual(new Map(expected));
    await second.whenApplied();
    expect((await (await bucketOf(space)).get('notes.plain')).json()).toEqual(['notes/plain', 'short now']);
    expect([...first.problems, ...second.problems]).toEqual([]);
  },
);

test('records come in the order of their keys, and by range', async (context) => {
  const { store } = await lead(await newSpace(context), 'only');
  await store.commit(['b2', 'a', 'b1', 'b3', 'c'].map((key) => put(notes, key, '')));
  const keysIn = async (range) => (await allNotes(store, range)).map(([key]) => key);
  expect(await keysIn({})).toEqual(['a', 'b1', 'b2', 'b3', 'c']);
  expect(await keysIn({ prefix: 'b', after: 'b1' })).toEqual(['b2', 'b3']);
  expect(await keysIn({ reverse: true, after: 'c', limit: 2 })).toEqual(['b3', 'b2']);
});

test('a former leader can commit nothing, and what it had yet to put into a bucket undoes nothing', async (context) => {
  const space = await newSpace(context);
  const former = await lead(space, 'former');
  await former.store.commit([put(notes, 'changed', 'old'), put(notes, 'deleted', 'old')]);
  const present = await lead(space, 'present');
  await present.store.commit([put(notes, 'changed', 'new'), remove(notes, 'deleted')]);
  await expect(former.store.commit([put(notes, 'late', 'x')])).rejects.toThrow(CannotStore);
  expect(former.term.signal.aborted).toBe(true);
  await present.whenApplied();

  // These are the puts that it would have sent for keys that it knew to be absent.
  const bucket = await bucketOf(space);
  for (const key of ['changed', 'deleted'])
    await expect(bucket.put(`notes.${key}`, 'old', { previousSeq: 0 })).rejects.toThrow(
      'wrong last sequence',
    );
  present.term.end();
  expect(await allNotes((await lead(space, 'next')).store)).toEqual([['changed', 'new']]);
});

test('of members that claim the lead at once, one gets it', async (context) => {
  const { commits } = await newSpace(context);
  const claims = [...'abc'].map((id) =>
    Term.claim(
      commits,
      { id, name: id, address: '', certificate: '' },
      { last: undefined, leaseMs: LEASE_MS, signal },
    ),
  );
  const terms = (await Promise.all(claims)).filter(Boolean);
  for (const term of terms) term.end();
  expect(terms).toHaveLength(1);
});

test('a cluster of a newer format is refused', async (context) => {
  const { nats, commits } = await newSpace(context);
  await nats.js.publish(nats.subjectOf('commits', 'commit'), '{"format":2}');
  await expect(commits.last(signal)).rejects.toThrow('has format 2, written by a newer Farad');
});

test('the journal is trimmed to its size, but not past what a task needs', async (context) => {
  const { journal } = await newSpace(context);
  for (let round = 0; round < 15; round++)
    await Promise.all(Array.from({ length: 1000 }, () => journal.tick()));
  const { bytes } = await journal.extent();
  await journal.trim(15_000, { mostBytes: 2 * bytes, longest: 1e15 });
  expect((await journal.extent()).first).toBe(1);
  await journal.trim(15_000, { mostBytes: 0.9 * bytes, longest: 1e15 });
  expect((await journal.extent()).first).toBeCloseTo(2250, -1);
  await journal.trim(14_000, { mostBytes: 1, longest: 1e15 });
  expect((await journal.extent()).first).toBe(4000);
});
