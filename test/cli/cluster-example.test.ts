import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { expect, type TestContext, test } from 'vitest';
import { Client } from '../support/client.js';
import { needProgram } from '../support/programs.js';
import { scratchFolder, scratchSink } from '../support/scratch.js';
import { Shell } from './kapacitor/shell.js';

/** Keeps the ports below those that the system hands out to other tests. */
const SHIFT = 10_000 + (process.pid % 1000) * 10;
const PORTS = [9092, 9093, 9094, 4222, 4223, 4224, 6222, 6223, 6224].map((port) => port + SHIFT);
const PATIENCE = { timeout: 45_000 };

function startExample(context: TestContext) {
  needProgram('nats-server', context);
  const folder = scratchFolder();
  const env = { ...process.env, PORT_SHIFT: String(SHIFT), TMPDIR: folder };
  const child = spawn(process.execPath, ['examples/cluster/start.mjs'], { env });
  const example = { child, folder, output: '', ended: once(child, 'close') };
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk) => {
      example.output += chunk;
    });
  context.onTestFinished(async () => {
    child.kill();
    await example.ended;
  });
  return example;
}

async function isOpen(port: number) {
  const socket = connect(port, '127.0.0.1');
  const outcome = await once(socket, 'connect').catch(() => undefined);
  socket.destroy();
  return outcome !== undefined;
}

test('the example pages, outlives a member, and leaves nothing behind', {
  timeout: 120_000,
}, async (context) => {
  const example = startExample(context);
  await expect.poll(() => example.output, PATIENCE).toContain('Ctrl-C');
  expect(await Promise.all(PORTS.map(isOpen))).not.toContain(false);
  const urls = { a: `http://127.0.0.1:${PORTS[0]}`, b: `http://127.0.0.1:${PORTS[1]}` };
  const report = (url: string, idle: number, ...times: number[]) => {
    const lines = times.map((time) => `cpu,cpu=cpu-total,host=web-1 usage_idle=${idle} ${time}`);
    return new Client(url).call('POST', '/write?db=telegraf&rp=autogen&precision=s', lines.join('\n'));
  };

  const shell = new Shell(urls.a);
  await shell.ok('define cpu_high -tick', /-tick "(.*)"/.exec(example.output)?.[1] ?? '');
  await shell.ok('enable cpu_high');
  await report(urls.b, 2, 0, 10);
  await expect.poll(() => example.output, PATIENCE).toContain('Pager: CRITICAL web-1 uses 98% of its CPU');

  const { owner } = (await shell.json('cluster')).tasks[0];
  const other = owner === 'a' ? 'b' : 'a';
  process.kill(
    Number(new RegExp(`If ${owner} owns it:\\s+kill -9 (\\d+)`).exec(example.output)?.[1]),
    'SIGKILL',
  );
  await expect
    .poll(async () => (await new Shell(urls[other]).json('cluster')).tasks, PATIENCE)
    .toMatchObject([{ id: 'cpu_high', owner: other, status: 'running' }]);
  await report(urls[other], 99, 50, 60);
  await expect.poll(() => example.output, PATIENCE).toContain('Pager: OK');
  expect(example.output).toContain(`member-${owner} has ended.`);

  example.child.kill('SIGINT');
  expect(await example.ended).toEqual([0, null]);
  expect(await Promise.all(PORTS.map(isOpen))).not.toContain(true);
  expect(readdirSync(example.folder)).toEqual([]);
});

test('it names a port that is taken, and starts nothing', async (context) => {
  await scratchSink(undefined, 6223 + SHIFT);
  const example = startExample(context);
  expect(await example.ended).toEqual([1, null]);
  expect(example.output).toMatch(new RegExp(`^Port ${6223 + SHIFT} is taken.*PORT_SHIFT`));
  expect(readdirSync(example.folder)).toEqual([]);
});
