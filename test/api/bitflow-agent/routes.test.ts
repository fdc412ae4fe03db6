import { once } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import { get } from 'node:http';
import { hostname } from 'node:os';
import { expect, test } from 'vitest';
import { CHECK_NOTICE, CHECK_NOTICE_VARIABLE } from '../../../server/bitflow/check-notice.js';
import { birthOf } from '../../../server/bitflow-agent/processes.js';
import { CAPABILITIES, eventually, program, startAgent } from './support.js';

const TEXT = 'text/plain; charset=utf-8';
const DELETE = { method: 'DELETE' };
const refusal = (status: number, text: string) => ({
  status,
  type: TEXT,
  text: expect.stringContaining(text),
});

test('ping, capabilities and info', async () => {
  const tags = new Map(Object.entries({ resources: 'medium', slots: '6' }));
  const agent = await startAgent({ tags });
  expect(await agent.ask('/ping')).toEqual({ status: 200, type: TEXT, text: 'pong' });
  expect((await agent.ask('/capabilities')).text).toBe(`${JSON.stringify(CAPABILITIES)}\n`);
  const info = await agent.json('/info');
  expect(Object.keys(info).join(' ')).toBe(
    'Hostname Tags NumCores TotalMem UsedCpuCores UsedCpu UsedMem NumProcs Goroutines',
  );
  expect(info).toMatchObject({
    Hostname: hostname(),
    Tags: { resources: 'medium', slots: '6' },
    Goroutines: 1,
  });
  expect(info.UsedCpuCores.filter((used) => used >= 0 && used <= 100)).toHaveLength(info.NumCores);
  expect(info.UsedCpu * info.NumCores).toBeCloseTo(info.UsedCpuCores.reduce((sum, used) => sum + used));
  expect(info.UsedMem).toBeLessThan(info.TotalMem);
  expect(info.NumProcs).toBeGreaterThan(1);
});

test('pipelines in every state are listed, and DELETE kills only what runs', async () => {
  const agent = await startAgent();
  expect([await agent.json('/pipelines'), await agent.json('/running')]).toEqual([[], []]);
  expect(await agent.post('done')).toMatchObject({
    status: 201,
    text: expect.stringContaining('"finished"'),
  });
  const pid = await agent.startWaiting('deaf');
  const failed = await agent.post(':1');
  expect(failed).toEqual(refusal(412, 'pipeline 2 failed: exit status 1\n'));
  expect(failed.text.split('\n').slice(1, 3).sort()).toEqual(['cannot listen', 'out']);
  expect(await agent.post('wait', {})).toMatchObject({
    status: 201,
    text: '{"Id":3,"Script":"wait","ExtraParams":[],"Status":"running","Errors":""}\n',
  });
  const grandchild = await agent.startWaiting('wrapper');
  await agent.startWaiting('wait');

  expect(await agent.json('/pipeline/1', DELETE)).toMatchObject({
    Status: 'killed',
    Errors: 'signal: killed',
  });
  expect(birthOf(pid)).toBeUndefined();
  expect((await agent.ask('/pipeline/4', DELETE)).status).toBe(200);
  await eventually(() => birthOf(grandchild)).toBeUndefined();
  expect((await agent.json('/pipeline/0', DELETE)).Status).toBe('finished');
  expect((await agent.ask('/pipelines')).text).toBe('[0,1,2,3,4,5]\n');
  expect((await agent.ask('/running')).text).toBe('[3,5]\n');
  expect((await agent.ask('/pipeline/2')).text).toBe(
    '{"Id":2,"Script":":1","ExtraParams":[],"Status":"failed","Errors":"exit status 1"}\n',
  );
  expect(await agent.ask('/pipeline/1/out')).toEqual({ status: 200, type: TEXT, text: `${pid}\n` });
});

test('a process that another kills has failed', async () => {
  const agent = await startAgent();
  process.kill(await agent.startWaiting('wait'), 'SIGTERM');
  await eventually(() => agent.json('/pipeline/0')).toMatchObject({
    Status: 'failed',
    Errors: 'signal: terminated',
  });
});

test('parameters come before the script, and no shell reads either', async () => {
  const agent = await startAgent();
  const script = '$(echo no) -> `echo no`; *\n';
  const answer = await agent.post(script, { delay: '20s', params: `-v 'a b' "$HOME" c\\ d '' *` });
  const ExtraParams = ['-v', 'a b', '$HOME', 'c d', '', '*'];
  expect(JSON.parse(answer.text)).toMatchObject({ Script: script, ExtraParams });
  expect(await agent.output(0)).toBe(`[-v][a b][$HOME][c d][][*][${script}]`);
});

test('a script that is no safe argument goes in a file, which is removed', async () => {
  const agent = await startAgent();
  for (const [id, script] of ['-capabilities', 'a.bf', 'a\0b', 'x'.repeat(200_000)].entries()) {
    await agent.post(script);
    expect(await agent.output(id)).toBe(script);
  }
  await eventually(() => readdirSync(agent.folder)).toEqual(['agent-format', 'agent-tables']);
});

test('a script may be saved as UTF-16', async () => {
  const agent = await startAgent();
  await agent.post(Buffer.from('\uFEFFé -> b', 'utf16le'));
  expect(await agent.output(0)).toBe('[é -> b]');
});

test('a program that cannot be started is a 412, and stays listed', async () => {
  const executable = program();
  const agent = await startAgent({ executable });
  rmSync(executable);
  expect(await agent.post('wait', { delay: '0' })).toEqual(refusal(412, 'cannot start'));
  expect(await agent.json('/pipeline/0')).toMatchObject({
    Status: 'failed',
    Errors: expect.stringContaining('ENOENT'),
  });
});

test('bad requests are refused in plain text, and start nothing', async () => {
  const agent = await startAgent();
  expect(await agent.post('')).toEqual(refusal(400, 'the body is empty'));
  expect(await agent.post('a', { delay: '5' })).toEqual(refusal(400, 'delay must be a duration'));
  expect(await agent.post('a', { params: '-v "a' })).toEqual(refusal(400, 'unfinished " at character 4'));
  expect(await agent.post('a'.repeat(300_000))).toEqual(refusal(413, 'larger than 262144 bytes'));
  const broken = { method: 'POST', body: 'a -> b', headers: { 'Content-Encoding': 'gzip' } };
  expect(await agent.ask('/pipeline', broken)).toEqual(refusal(500, 'cannot read the body'));
  for (const [rest, init] of [
    ['', {}],
    ['/out', {}],
    ['', DELETE],
  ] as const) {
    expect(await agent.ask(`/pipeline/1.5${rest}`, init)).toEqual(refusal(400, 'is an integer'));
    expect(await agent.ask(`/pipeline/-1${rest}`, init)).toEqual(refusal(404, 'no pipeline -1'));
  }
  expect(await agent.ask('/nowhere')).toEqual(refusal(404, 'no route GET /nowhere'));
  expect(await agent.ask('/pipeline')).toEqual(refusal(404, 'no route GET /pipeline'));
  expect(await agent.ask('/ping', DELETE)).toEqual(refusal(404, 'no route DELETE /ping'));
  expect(await agent.json('/pipelines')).toEqual([]);
});

test('web pages are refused', async () => {
  const agent = await startAgent();
  const fromPage = { method: 'POST', body: 'wait', headers: { Origin: 'http://example.com' } };
  expect(await agent.ask('/pipeline', fromPage)).toEqual(refusal(403, 'web pages'));
  expect(await agent.json('/pipelines')).toEqual([]);
  const statusWith = async (headers: Record<string, string>) => {
    const [answer] = await once(get(`http://${agent.address}/info`, { headers, agent: false }), 'response');
    return answer.resume().statusCode;
  };
  expect(await statusWith({ 'Sec-Fetch-Site': 'cross-site' })).toBe(403);
  expect(await statusWith({ Host: 'example.com' })).toBe(403);
  expect(await statusWith({ Host: 'example.com', Via: '1.1 proxy' })).toBe(200);
  expect(await statusWith({ Host: 'localhost:1', 'Sec-Fetch-Site': 'none' })).toBe(200);
});

const SLOW_STARTER = `#!/bin/sh
notify() { [ -z "$${CHECK_NOTICE_VARIABLE}" ] || printf '${CHECK_NOTICE}' >&2; }
case "$1" in
  -capabilities) notify; echo '[]' ;;
  wrong) sleep 0.3; echo unknown step >&2; exit 1 ;;
  *) notify; echo started >&2; exec sleep 60 ;;
esac
`;

test('the delay counts from when the script is checked', async () => {
  const agent = await startAgent({ executable: program(SLOW_STARTER) });
  expect(await agent.post('wrong', { delay: '1ms' })).toEqual(refusal(412, 'unknown step'));
  expect((await agent.post('right', { delay: '1ms' })).status).toBe(201);
  await eventually(() => agent.output(1)).toBe('started\n');
});
