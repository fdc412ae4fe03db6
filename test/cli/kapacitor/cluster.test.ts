import { expect, test } from 'vitest';
import { twoMembers } from '../../cluster/support.js';
import { Client } from '../../support/client.js';
import { scratchSink } from '../../support/scratch.js';
import { Shell, startShell } from './shell.js';

test('a single server says that it is one', async () => {
  const { shell } = await startShell();
  expect(await shell.ok('cluster')).toBe('This server runs alone, not in a cluster.\n');
  expect(await shell.json('cluster')).toEqual({ enabled: false, namespace: '', members: [], tasks: [] });
});

test('it shows members and owners through any member, and why a task is not running', async (context) => {
  const { a, b } = await twoMembers(context);
  const cells = async (url: string) =>
    (await new Shell(url).lines('cluster')).map((line) => line.split(/ +/));
  expect(await new Shell(b.url).ok('cluster')).toMatch(/\n\nNo task is enabled\.\n$/);

  for (const id of ['cpu', 'mem']) await new Client(b.url).define(id, 'stream|from()');
  const owner = expect.stringMatching(/^[ab]$/);
  expect(await cells(b.url)).toEqual([
    ['Namespace:', 'shop'],
    [''],
    ['Member', 'Address', 'Role', 'Status', 'Tasks', 'Lag'],
    ['a', new URL(a.url).host, 'leader', 'up', '1', '0s'],
    ['b', new URL(b.url).host, 'member', 'up', '1', '0s'],
    [''],
    ['Task', 'Owner', 'Fence', 'Status', 'Lag', 'Reason'],
    ['cpu', owner, '1', 'running', '0s'],
    ['mem', owner, '1', 'running', '0s'],
  ]);

  process.kill(b.process.pid, 'SIGSTOP');
  const troubled = await new Shell(a.url).ok('cluster');
  expect(troubled).toMatch(/^b +\S+ member unreachable 1 +-$/m);
  expect(troubled).toMatch(/^(cpu|mem) +b +1 +waiting .* its member b does not answer$/m);
});

test('lag is in seconds and entries, and what is unknown is a dash', async () => {
  const tasks = [
    { id: 'slow', owner: 'a', fence: 2, status: 'running', lag: { entries: 340, seconds: 12.34 } },
    { id: 'near', owner: 'a', fence: 1, status: 'running', lag: { entries: 1, seconds: 0.002 } },
    { id: 'bad', owner: null, fence: 3, status: 'failed', error: 'no\u001b[2J', lag: null },
  ];
  const sink = await scratchSink((_, response) => response.end(JSON.stringify({ enabled: true, tasks })));
  expect((await new Shell(sink.url).lines('cluster')).slice(-4)).toEqual([
    'Task Owner Fence Status  Lag                 Reason',
    'slow a     2     running 12.3s (340 entries)',
    'near a     1     running 0.0s (1 entry)',
    'bad  -     3     failed  -                   no\\u001b[2J',
  ]);
});
