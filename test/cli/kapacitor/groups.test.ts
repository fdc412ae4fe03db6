import { expect, test } from 'vitest';
import { SECOND } from '../../../pipeline/model/duration.js';
import { failure, startShell } from './shell.js';

const SCRIPT = `var hosts = stream|from().groupBy('host')
hosts|alert().crit(lambda: "v" > 0).topic('t')|httpOut('groups')
hosts|window().period(1m).every(1m)`;

test('what a task holds shows in its statistics, in show, in list groups and in /metrics', async () => {
  const { shell, server } = await startShell();
  await server.define('cpu', SCRIPT);
  await server.write('m,host=b v=0 1', 'm,host=a v=1 1', 'm,host=a v=1 2');
  const { stats, dot } = await server.get('tasks/cpu');
  expect(stats['task-stats']).toMatchObject({ groups: 2, buffered_points: 4 });
  expect(stats['node-stats'].window4).toMatchObject({ groups: 2, buffered_points: 3 });
  expect(dot).not.toContain('buffered');
  expect(await shell.ok('show cpu')).toMatch(/^window4 +2 +3 +\d+$/m);
  expect(await shell.lines('list groups cpu')).toEqual([
    'Group  Buffered Points Nodes',
    'host=a 3               alert2,http_out3,window4',
    'host=b 1               alert2,window4',
  ]);
  expect(await shell.ids('list groups cpu *=b')).toEqual(['host=b']);
  expect((await server.get('task-groups/cpu?offset=1')).groups).toMatchObject([{ tags: { host: 'b' } }]);
  expect((await server.get('tasks/cpu/groups')).series).toHaveLength(1);
  expect((await server.call('GET', '/metrics')).text).toContain('farad_task_buffered_points{task="cpu"} 4');
});

test('forget drops a group and closes its alert, or names a near miss', async () => {
  const { shell, server } = await startShell();
  await server.define('cpu', SCRIPT);
  await server.write('m,host=web1 v=1 1', 'm,host=db v=0 1');
  expect(await shell.run('forget cpu host=wbe1')).toEqual(failure(3, 'host=web1'));
  expect((await server.call('DELETE', 'task-groups/cpu?group=host=x')).status).toBe(404);
  await shell.ok('forget cpu host=web1');
  expect(await shell.ids('list groups cpu')).toEqual(['host=db']);
  expect((await server.get('alerts/topics/t/events')).events[0].state).toMatchObject({
    level: 'OK',
    message: 'm:host=web1 is closed: its group was forgotten because an operator asked for it',
  });
});

test('a task past its cap says so, and another works on', async () => {
  const { server } = await startShell('[groups]\nmax-per-task = 1');
  await server.define('full', SCRIPT);
  await server.define('other', "stream|from()|httpOut('x')");
  await server.write('m,host=a v=0 1', 'm,host=b v=0 1');
  expect((await server.get('tasks/full')).error).toContain('see max-per-task in [groups]');
  expect(await server.get('tasks/other')).toMatchObject({ error: '' });
  expect(await server.nodeStats('other', 'http_out2')).toMatchObject({ emitted: 0, collected: 2, errors: 0 });
});

test.each([
  ['', ['CRITICAL', 'OK']],
  ['.noRecoveries()', ['CRITICAL']],
])('expiry closes an alert%s in its topic, over a restart', async (property, told) => {
  const toml = '[groups]\nidle-expiry = "8s"';
  const { server } = await startShell(toml);
  await server.define(
    'cpu',
    `stream|from().groupBy('host')|alert().crit(lambda: "v" > 0).topic('t')${property}`,
  );
  await server.write('m,host=a v=1 1');
  await server.restart(toml);
  const heard: string[] = [];
  server.services.alerts.topics.subscribe('t', { receive: ({ level }) => heard.push(level) });
  await expect
    .poll(() => {
      server.clock.advance(SECOND);
      return server.services.alerts.topics.get('t').level;
    })
    .toBe('OK');
  expect(['CRITICAL', ...heard]).toEqual(told);
});

test('an alert from before a reload can be forgotten, and expires, though its host never comes again', async () => {
  const toml = '[groups]\nidle-expiry = "40s"';
  const { shell, server } = await startShell(toml);
  await server.define('cpu', SCRIPT);
  await server.write('m,host=a v=1 1', 'm,host=b v=1 1');
  await shell.ok('reload -warm 1ms cpu');
  await shell.ok('reload cpu');
  await shell.ok('forget cpu host=a');
  expect((await server.get('alerts/open')).alerts).toMatchObject([{ id: 'm:host=b' }]);
  await server.crash();
  await server.restart(toml);
  expect((await server.get('task-groups/cpu')).groups).toMatchObject([{ id: 'host=b' }]);
  server.clock.advance(60 * SECOND);
  const { history } = await server.get('alerts/history');
  expect(history.map(({ id, level }) => `${id} ${level}`).slice(0, -2)).toEqual([
    'm:host=b OK',
    'm:host=a OK',
  ]);
});
