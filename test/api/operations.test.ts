import { expect, test } from 'vitest';
import { TestServer } from '../support/server.js';

test('/debug/vars has the statistics of nodes and topics in the form that Telegraf reads', async () => {
  const server = await TestServer.start();
  await server.define('t', `stream|from()|alert().crit(lambda: TRUE).topic('pumps')`);
  await server.write('m v=1 1');
  const vars = await server.get('debug/vars');
  expect(vars).toMatchObject({ num_tasks: 1, num_enabled_tasks: 1, num_subscriptions: 0, host: 'localhost' });
  expect(Object.values(vars.kapacitor)).toEqual(
    expect.arrayContaining([
      {
        name: 'nodes',
        tags: expect.objectContaining({
          task: 't',
          node: 'alert2',
          kind: 'alert',
          server_id: vars.server_id,
        }),
        values: expect.objectContaining({
          crits_triggered: 1,
          avg_exec_time_ns: expect.stringMatching(/^[\d.]+\D?s$/),
        }),
      },
      {
        name: 'topics',
        tags: expect.objectContaining({ id: 'pumps' }),
        values: { collected: 1, open_alerts: 1 },
      },
    ]),
  );
});

test('/logs sends the lines that fit, whatever the level of the log, and ends with the server', async () => {
  const server = await TestServer.start();
  await server.call('POST', 'loglevel', { level: 'ERROR' });
  await server.define('t', `stream|from()|log().level('DEBUG')|log()`);
  await server.define('other', 'stream|from()|log()');
  const answer = await fetch(`${server.url}/kapacitor/v1preview/logs?task=t&lvl=info+&msg=point`, {
    headers: { Accept: 'application/json' },
  });
  await server.write('m,host=a v=1 1');
  await server.stop();
  expect(JSON.parse(await answer.text())).toMatchObject({
    lvl: 'info',
    service: 'kapacitor',
    node: 'log3',
    tag: { host: 'a' },
    field: { v: 1 },
  });
  expect(server.logLines.join('')).not.toContain('msg=point');
});

test.each([
  ['logs?task=a&task=b', 'task is given twice'],
  ['logs?lvl=loud', "not 'loud'"],
])('%s is refused', async (path, cause) => {
  const server = await TestServer.start();
  expect(await server.call('GET', path)).toMatchObject({
    status: 400,
    body: { error: expect.stringContaining(cause) },
  });
});
