import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually } from '../../server/influx/support.js';
import { failure, startShell } from './shell.js';

test('stats and vars', async () => {
  const { shell, server } = await startShell();
  await server.define('t', 'stream|from()');
  await server.write('mem v=1 1', 'cpu v=1 1', 'cpu v=1 2');
  expect(await shell.ok('stats general')).toMatch(/^ClusterID: {20}\S+\n.*\nEnabled Tasks: {16}1\n/s);
  expect(await shell.lines('stats ingress')).toEqual([
    'Database Retention Policy Measurement Points Received',
    'db       autogen          cpu         2',
    'db       autogen          mem         1',
  ]);
  expect(JSON.parse(await shell.ok('vars'))).toMatchObject({ num_tasks: 1 });
});

test('level changes what the server logs', async () => {
  const { shell, server } = await startShell();
  await shell.ok('level error');
  await shell.ok('list templates');
  await shell.ok('level info');
  await shell.ok('list topics');
  await eventually(() => expect(server.logLines.join('')).toContain('/alerts/topics'));
  expect(server.logLines.join('')).not.toContain('/v1/templates');
  expect(await shell.run('level loud')).toEqual(failure(3, 'level'));
});

test.each([
  ['watch t node=log2', /^ts=\S+ lvl=info .*task=t/],
  ['logs task=t node=log2 -json', /^\{.*"task":"t"/],
])('%s follows the log until the server stops', async (line, expected) => {
  const { shell, server } = await startShell();
  await server.define('t', 'stream|from()|log()');
  const following = shell.run(line);
  await eventually(async () => {
    await server.write('cpu v=1 1');
    expect(shell.output.stdout).toMatch(expected);
  });
  await server.stop();
  await following;
});

test('a backup is for its owner only', async () => {
  const { shell } = await startShell();
  const file = join(shell.folder, 'backup');
  await shell.ok(`backup ${file}`);
  expect([statSync(file).size > 0, statSync(file).mode & 0o777]).toEqual([true, 0o600]);
});
