// Tasks whose alerts change if a single point is lost or counted twice, and what a receiver gets from them.
import fc from 'fast-check';
import { expect, vi } from 'vitest';
import type { Sink } from '../../../tools/sink.js';
import type { Client } from '../../support/client.js';
import { OTHER_SCRIPTS, STATEFUL_CHAINS } from './stateful-scripts.js';

const shares = fc.sample(fc.noBias(fc.nat(9999)), 20_000);
let drawn = 0;
/** From 0 to 1. */
export const random = () => shares[drawn++ % shares.length] / 10_000;

/** Some points of `mem` are missing, and some are late. */
export function bodyAt(second: number) {
  const line = (name, host, time) => `${name},dc=x,host=${host} v=${Math.floor(random() * 100)} ${time}`;
  const cpu = ['a', 'b'].map((host) => line('cpu', host, second));
  const mem = ['a', 'b']
    .filter(() => random() < 0.8)
    .map((host) => line('mem', host, second - (random() < 0.1 ? 2 : 0)));
  return [...cpu, ...mem].join('\n');
}

export async function defineStatefulTasks(client: Client, sink: Sink) {
  const post = `.message('{{ json .Fields }}').details('').post('${sink.url}')`;
  for (const [id, chain] of Object.entries(STATEFUL_CHAINS)) {
    const dbrps = [{ db: id === 'looped' ? 'loop' : 'db', rp: 'autogen' }];
    await client.define(id, `${chain}|alert().id('${id} {{ .Group }}').crit(lambda: TRUE)${post}`, { dbrps });
  }
  for (const [id, script] of Object.entries(OTHER_SCRIPTS)) await client.define(id, script(post));
}

export async function delivered(client: Client, sink: Sink) {
  const queued = async () => (await client.get('alerts/queues')).queues.filter(({ queued }) => queued > 0);
  await vi.waitFor(async () => expect(await queued()).toEqual([]), { timeout: 60_000 });
  return { ...byAlert(sink), served: await client.get('tasks/looped/out') };
}

type Delivered = Awaited<ReturnType<typeof delivered>>;

/** Each fault can catch one delivery of an alert in flight. */
export function expectSameAlerts(got: Delivered, expected: Delivered, faults: number) {
  const tasksThatAlerted = new Set(Object.keys(expected.events).map((id) => id.split(' ')[0]));
  expect([...tasksThatAlerted].sort()).toEqual(
    [...Object.keys(STATEFUL_CHAINS), 'flapping', 'inhibited'].sort(),
  );
  expect(got.events).toEqual(expected.events);
  expect(got.served).toEqual(expected.served);
  for (const [id, count] of Object.entries(got.repeats))
    expect(count - (expected.repeats[id] ?? 0), id).toBeLessThanOrEqual(faults);
}

/** Each alert's events in order, without a delivery that repeats the one before, and how many did. */
function byAlert({ received }: Sink) {
  const events: Record<string, string[]> = {};
  const repeats: Record<string, number> = {};
  for (const { body } of received) {
    const { id } = JSON.parse(body);
    events[id] ??= [];
    if (events[id].at(-1) === body) repeats[id] = (repeats[id] ?? 0) + 1;
    else events[id].push(body);
  }
  return { events, repeats };
}
