import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CHECK_NOTICE, CHECK_NOTICE_VARIABLE } from '../../server/bitflow/check-notice.js';
import { PROJECT_ROOT } from '../../tools/daemon.js';
import { freePort } from '../../tools/process.js';
import { csv, eventually, HOST, linesOf, run, undated, workIn } from '../server/bitflow/support.js';

const PROGRAM = join(PROJECT_ROOT, 'dist/cli/bitflow-pipeline.js');
const EXAMPLES = join(PROJECT_ROOT, 'examples/bitflow');
const PLUGINS = join(EXAMPLES, 'plugins.mjs');
const INPUT = csv('time,tags,v', '1,host=a,1', '2,host=b,2', '3,host=a,3');
const SCRIPT = 'input.csv -> Standardize() -> output.csv';

function launch(args: string[], cwd?: string) {
  const child = spawn(process.execPath, [PROGRAM, ...args], { cwd });
  const state = { child, stdout: '', exited: once(child, 'close').then(([code]) => code) };
  child.stdout.on('data', (chunk) => {
    state.stdout += chunk;
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  return state;
}

test.each([
  [['-f', 'bitflow-script.bf']],
  [['bitflow-script.bf']],
  [['-q', `--s=${SCRIPT}`]],
  [['-s', SCRIPT]],
  [SCRIPT.split(' ')],
  [['-', '->', 'standardize()', '->', 'output.csv']],
])('takes a script as %j', async (args) => {
  workIn({
    'input.csv': INPUT,
    'bitflow-script.bf': Buffer.from(`\uFEFF# Scales.\r\n${SCRIPT}\r\n`, 'utf16le'),
  });
  expect(await run(args, { stdin: INPUT })).toEqual({ code: 0, stdout: '', stderr: '' });
  expect(linesOf('output.csv').slice(1)).toEqual(['1,host=a,-1', '2,host=b,0', '3,host=a,1']);
});

test.each([
  [[], 2, 'expected one script'],
  [['-s', 'a', 'b'], 2, 'expected one script'],
  [['-file-append', 'a'], 2, 'did you mean -files-append?'],
  [['-tcp-limit', 'x', 'a'], 2, 'must be 0 or more'],
  [['-P', 'missing.mjs', '-capabilities'], 1, 'cannot be loaded'],
  [[`a -> files://\${h}.csv`], 1, `column 6: a word with \${..} must be in quotes`],
  [['a -> avgg()'], 1, '  1 | a -> avgg()\n    |      ^'],
])('refuses %j', async (args, code, reason) => {
  expect(await run(args)).toEqual({ code, stdout: '', stderr: expect.stringContaining(reason) });
});

test('prints its flags, and a graph without running it', async () => {
  expect((await run('--help')).stdout).toContain('-listen-buffer N');
  const { code, stdout } = await run(['-print-pipeline', 'missing.csv -> avg() -> slope()']);
  expect([code, stdout]).toEqual([
    0,
    'digraph pipeline {\n  "source1" [label="file://missing.csv"];\n  "avg2" [label="avg, slope"];\n  "source1" -> "avg2";\n}\n',
  ]);
});

test.each(['-capabilities', '--capabilities', '-json-capabilities'])(
  '%s lists steps, then forks',
  async (flag) => {
    const list = JSON.parse((await run(['-p', PLUGINS, flag])).stdout);
    const names = (isFork: boolean) => list.filter((each) => each.IsFork === isFork).map(({ Name }) => Name);
    expect(list.map(({ Name }) => Name)).toEqual([...new Set(names(false).sort()), ...names(true).sort()]);
    expect(names(true)).toEqual(['ByHost', 'Threshold', 'fork_tag', 'fork_tag_template', 'multiplex', 'rr']);
    const paramsOf = (name: string) => Object.values(list.find(({ Name }) => Name === name)).slice(3);
    expect(['avg', 'pick', 'tags', 'noop', 'Clamp'].map(paramsOf)).toEqual([
      [[], expect.arrayContaining(['window'])],
      [['percent'], null],
      [null, null],
      [[], []],
      [['most'], null],
    ]);
  },
);

const OWN = `export const avg = { kind: 'step', create() {} };
export const helper = { kind: 'step' };
export const Raw = { kind: 'step', parameters: 'any', create: (given) => ({
  process: (sample, emit) => emit({ ...sample, values: [given.n.length] }) }) };
export const Linked = { kind: 'stepBuilder', build(_, stages) {
  let count = 0;
  stages.step({ process(sample, emit) { count++; emit(sample); } });
  stages.step({ process: (sample, emit) => emit({ ...sample, values: [count] }) }); } };
export const Last = { kind: 'forkBuilder', build: () => ({
  setBranches(keys) { this.last = keys.length - 1; }, distribute() { return [this.last]; } }) };
export const Late = { kind: 'step', create: () => ({ async process(sample, emit) { await 0; emit(sample); } }) };
export const Broken = { kind: 'step', create: () => ({ process: (sample, emit) => emit({ ...sample, values: [] }) }) };`;

async function withPlugins(steps: string) {
  workIn({ 'own.mjs': OWN });
  return run(['-v', '-P', `${PLUGINS},own.mjs`, `- -> ${steps} -> csv://-`], { stdin: INPUT });
}

test.each([
  ['Clamp(most=1.5)', '1 1.5 1.5'],
  ['Smooth(window=2)', '1 1.5 2.5'],
  ['Threshold(limit=1) { drop(); noop() }', '2 3'],
  ['ByHost() { * -> Linked() }', '1 1 2'],
  ['Last() { noop(); sum() }', '6'],
  ['Raw(n=007)', '3 3 3'],
])('the plug-in in %s gives %s', async (steps, values) => {
  const { stdout, stderr } = await withPlugins(steps);
  expect(
    undated(stdout)
      .slice(1)
      .map((line) => line.split(',')[2])
      .join(' '),
  ).toBe(values);
  expect(stderr).toMatch(/lvl=warn msg="a plug-in is left out.*name=avg/);
  expect(stderr).toMatch(/lvl=warn.*no plug-in.*export=helper reason="create: /);
});

test.each([
  ['Clamp()', 'needs the parameter most'],
  ['Clamp(most=x)', 'expected a number'],
  ['Smooth(window=-1)', 'line 1, column 6: the parameter window of avg'],
  ['Threshold(limit=1) { noop() }', 'there is no branch 1; the fork has 1'],
  ['Late()', 'Late: process and finish must not be async'],
  ['Broken()', 'Broken: the sample is not usable'],
])('the plug-in in %s fails', async (steps, reason) => {
  expect(await withPlugins(steps)).toMatchObject({ code: 1, stderr: expect.stringContaining(reason) });
});

test('the example runs as its comment says', async () => {
  const example = launch(['-P', 'plugins.mjs', 'per-host.bf'], EXAMPLES);
  expect(await example.exited).toBe(0);
  expect(example.stdout).toContain('2024-05-01 12:00:10,host=db,80,50\n2024-05-01 12:00:10,host=web,7,6\n');
});

test.each(['csv', 'bin'])(
  'two processes talk in %s, survive a reconnect, and flush at a signal',
  async (format) => {
    const address = `${HOST}:${await freePort()}`;
    const receiver = launch([`${address} -> { noop(); sum() } -> csv://-`]);
    for (const line of ['1,host=a,0.5', '2,host=b,2']) {
      const sender = launch([`- -> listen+${format}://${address}`]);
      sender.child.stdin.write(csv('time,tags,v', line));
      await eventually(() => expect(undated(receiver.stdout)).toContain(line));
      sender.child.kill('SIGKILL');
      await sender.exited;
    }
    receiver.child.kill(format === 'csv' ? 'SIGINT' : 'SIGTERM');
    expect(await receiver.exited).toBe(0);
    expect(undated(receiver.stdout)).toEqual(['time,tags,v', '1,host=a,0.5', '2,host=b,2', '2,host=b,2.5']);
  },
);

test.each([
  ['-capabilities', true],
  ['- -> avg()', true],
  ['- -> avgg()', false],
])('an agent that asks is told whether %s is checked', async (argument, isTold) => {
  const { stderr } = await run(argument, { env: { [CHECK_NOTICE_VARIABLE]: '1' } });
  expect(stderr.includes(CHECK_NOTICE)).toBe(isTold);
});
