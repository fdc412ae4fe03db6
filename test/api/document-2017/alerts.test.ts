import { expect, test } from 'vitest';
import { scratchSink } from '../../support/scratch.js';
import { TestServer } from '../../support/server.js';
import { answer, expectDeletion, listedIds, self } from './support.js';

const TOPICS = '/kapacitor/v1preview/alerts/topics';
const HANDLERS = `${TOPICS}/system/handlers`;

const alerting = (topic: string) => `stream|from().where(lambda: "topic" == '${topic}')
  |alert().id('{{ .Name }}').warn(lambda: "v" > 1).crit(lambda: "v" > 2).topic('${topic}')`;

const topic = (id: string, level: string) => ({
  link: self(`${TOPICS}/${id}`),
  'events-link': { rel: 'events', href: `${TOPICS}/${id}/events` },
  'handlers-link': { rel: 'handlers', href: `${TOPICS}/${id}/handlers` },
  id,
  level,
});

test('topics and their events are listed, shown and deleted', async () => {
  const server = await TestServer.start();
  for (const id of ['system', 'app']) await server.define(id, alerting(id));
  await server.write('web,topic=app v=2 0', 'web,topic=app v=0 1');
  await server.write('cpu,topic=system v=2 0', 'cpu,topic=system v=2 300', 'mem,topic=system v=3 300');

  const system = topic('system', 'CRITICAL');
  expect(await server.get(TOPICS)).toMatchObject({
    link: self(TOPICS),
    topics: [topic('app', 'OK'), system],
  });
  expect(await listedIds(server, `${TOPICS}?min-level=WARNING`)).toEqual(['system']);
  expect(await listedIds(server, `${TOPICS}?pattern=a*`)).toEqual(['app']);
  expect(await server.get(`${TOPICS}/system`)).toMatchObject(system);

  const events = `${TOPICS}/system/events`;
  const state = { level: 'WARNING', message: 'cpu is WARNING', time: '1970-01-01T00:05:00Z', duration: '5m' };
  const cpu = { link: self(`${events}/cpu`), id: 'cpu', state };
  expect(await server.get(events)).toMatchObject({
    link: self(events),
    topic: 'system',
    events: [cpu, { id: 'mem' }],
  });
  expect(await listedIds(server, `${events}?min-level=CRITICAL`)).toEqual(['mem']);
  expect(await server.get(`${events}/cpu`)).toMatchObject(cpu);

  await expectDeletion(server, `${TOPICS}/system`);
  await server.write('disk,topic=system v=3 301');
  expect(await listedIds(server, events)).toEqual(['disk']);
});

test('handlers are created, listed, patched, replaced and removed', async () => {
  const sink = await scratchSink();
  const server = await TestServer.start(`[[slack]]\nenabled = true\nurl = "${sink.url}"`);
  const slack = (channel: string) => ({ id: 'slack', actions: [{ kind: 'slack', options: { channel } }] });
  const shown = (channel: string) => ({ link: self(`${HANDLERS}/slack`), ...slack(channel) });
  const smtp = { id: 'smtp', actions: [{ kind: 'smtp' }] };

  expect(await answer(server, 200, `POST ${HANDLERS}`, slack('#ops'))).toEqual(shown('#ops'));
  await answer(server, 200, `POST ${HANDLERS}`, smtp);
  expect(await server.get(HANDLERS)).toEqual({
    link: self(HANDLERS),
    topic: 'system',
    handlers: [shown('#ops'), { link: self(`${HANDLERS}/smtp`), ...smtp }],
  });
  expect(await listedIds(server, `${HANDLERS}?pattern=sl*`)).toEqual(['slack']);
  expect(await server.get(`${HANDLERS}/slack`)).toEqual(shown('#ops'));
  await expectDeletion(server, `${HANDLERS}/smtp`);

  const patch = [
    { op: 'replace', path: '/topics', value: ['system', 'test'] },
    { op: 'replace', path: '/actions/0/options/channel', value: '#trial' },
  ];
  expect(await answer(server, 200, `PATCH ${HANDLERS}/slack`, patch)).toEqual(shown('#trial'));
  expect(await listedIds(server, `${TOPICS}/test/handlers`)).toEqual(['slack']);
  expect(await answer(server, 200, `PUT ${HANDLERS}/slack`, slack('#night'))).toEqual(shown('#night'));

  await server.define('system', alerting('system'));
  await server.write('cpu,topic=system v=3 0');
  expect((await sink.waitFor(1)).map(({ body }) => JSON.parse(body).channel)).toEqual(['#night']);
});

test("a script's own handlers are not listed", async () => {
  const server = await TestServer.start();
  await server.define('load', `stream|from()|alert().crit(lambda: TRUE).log('${server.folder}/alerts')`);
  expect(await server.get(`${TOPICS}/main:load:alert2/handlers`)).toMatchObject({
    topic: 'main:load:alert2',
    handlers: null,
  });
});
