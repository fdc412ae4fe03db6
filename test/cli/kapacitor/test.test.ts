import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Shell } from './shell.js';

const RULE = `var limit = 5.0
stream|from().measurement('m').groupBy('host')|alert().id('{{ .Tags.host }}').crit(lambda: "v" > limit)`;

function run(yaml: string, script = RULE, shell = new Shell(), flags = '') {
  shell.file('rule.tick', script);
  shell.file('rule.test.yaml', yaml);
  return shell.run(`test ${flags}`, [shell.folder]);
}

const one = (body: string) => `tests:\n  - name: t\n${body.replace(/^/gm, '    ')}\n`;
const PASSED = { code: 0, stdout: expect.stringContaining('1 passed, 0 failed') };

test('a series has steps, repeats, gaps and types', async () => {
  const yaml = one(`input:
  - { series: m, every: 1m, from: 1h, fields: { a: 0.1+0.1x1 _x2 7, b: '5i-1x1 3ix1', s: '"a b" _ _ true' } }
expect:
  nodes:
    from1: |
      m a=0.1,b=5i,s="a b" 1h
      m a=0.2,b=4i 1h1m
      m b=3i 1h2m
      m b=3i,s=true 1h3m
      m a=7`);
  expect(await run(yaml, 'stream|from()')).toMatchObject(PASSED);
});

test('timers fire past the last point', async () => {
  const yaml = one(`start: 2024-05-06T00:00:00Z
input: [m v=1 1s, m v=1 2024-05-06T00:00:11Z]
until: 35s
expect: { alerts: [{ time: 30s, level: CRITICAL }] }`);
  expect(await run(yaml, 'stream|from()|deadman(0.0, 10s)')).toMatchObject(PASSED);
});

test('a batch task gets canned results, by run or by range', async () => {
  const script = `batch|query('SELECT v FROM "d"."r".m').period(1m).every(1m).groupBy('host')
    |sum('v')|influxDBOut().database('out')`;
  const yaml = one(`results:
  - { at: 1m, rows: ['m,host=b v=9i'] }
  - rows: { series: 'm,host=a', every: 30s, fields: { v: 1+1x3 } }
expect:
  writes: |
    m,host=a sum=3 1m
    m,host=b sum=9 1m
    m,host=a sum=7 2m`);
  expect(await run(yaml, script)).toMatchObject(PASSED);
  expect((await run(yaml.replace('at: 1m', 'at: 50s'), script)).stdout).toContain('its next run is at 1m0s');
});

test('posts go to no endpoint, and can be expected', async () => {
  const yaml = one('input: m v=1 1s\nexpect: { nodes: { http_post2: m v=1 1s } }');
  expect(await run(yaml, "stream|from()|httpPost().endpoint('unknown')")).toMatchObject(PASSED);
});

test.each([
  ['input: m v=9 1s\nexpect:\n  alert: []', ':5: tests[0].expect.alert: unknown key; did you mean alerts?'],
  [
    'input:\n  - series: m\n    feilds: {}\nexpect: { alerts: [] }',
    ':5: tests[0].input[0].feilds: unknown key',
  ],
  ['input: m v=9 1s', 'the test expects nothing'],
  ['input: m v=9 1s\nexpect: { httpOut: {} }', 'the test expects nothing'],
  ['expect: { alerts: [] }', 'needs input'],
  ['input: |\n  m v=1 1s\n  m v= 2s\nexpect: { alerts: [] }', ':5: tests[0].input[0]: '],
  ['input: m v=1\nexpect: { alerts: [] }', 'needs a time'],
  ['input: { series: m, fields: { v: 1y2 } }\nexpect: { alerts: [] }', 'cannot read 1y2'],
  ['vars: { limt: 1 }\ninput: m v=1 1s\nexpect: { alerts: [] }', ':3: tests[0].vars.limt: the script has no'],
  ['vars: { limit: high }\ninput: m v=1 1s\nexpect: { alerts: [] }', 'it is no float'],
  ['input: m v=1 1s\nexpect: { httpOut: { a: [] } }', 'it has none'],
  ['input: m v=1 9s\nuntil: 1s\nexpect: { alerts: [] }', 'the input goes on until 9s'],
  ['input: m w=1 1s\nexpect: { alerts: [] }', 'alert2 had an error: '],
  ['input: n v=9 1s\nexpect: { alerts: [{ level: CRITICAL }] }', 'no point got past from()'],
  ['input: n v=1 1s\nexpect: { alerts: [] }', 'add ignored: true'],
  ['input: m v=1 1s\nexpect: { ignored: true }', 'ignored: expected input of which no point'],
  ['input: m,host=a v=9 1s\nexpect: { alerts: [{ id: b }] }', '- { id: "b" }\n        + { time: 1s, id: "a"'],
  ['input: m v=1i 1s\nexpect: { nodes: { from1: m v=1 } }', '+ m v=1i 1s'],
])('%j fails', async (body, text) => {
  expect(await run(one(body))).toMatchObject({ code: 1, stdout: expect.stringContaining(text) });
});

test('finding no test is a failure', async () => {
  const shell = new Shell();
  expect((await shell.run('test', [shell.folder])).code).toBe(1);
  expect((await run('tests: []')).stdout).toContain('there is no test');
});

test('JUnit has the totals, and names stay text', async () => {
  const shell = new Shell();
  const tests = ['1', '9', 'x'].map(
    (v) => `- { name: "<&\\u0001", input: m v=${v} 1s, expect: { alerts: [] } }`,
  );
  await run(`tests:\n${tests.join('\n')}`, RULE, shell, `-junit ${shell.folder}/out.xml`);
  const xml = readFileSync(`${shell.folder}/out.xml`, 'utf8');
  expect(xml).toContain('<testsuites tests="3" failures="1" errors="1"');
  expect(xml).toContain('name="&#60;&#38;\uFFFD"');
});

test('a test can mean that its input is ignored', async () => {
  expect(await run(one('input: n v=9 1s\nexpect: { alerts: [], ignored: true }'))).toMatchObject(PASSED);
});

test('a row without a time has that of the start of its period, and a recovery that of the end', async () => {
  const script = `batch|query('SELECT mean(v) FROM "d"."r".m').period(1m).every(1m)|alert().crit(lambda: "mean" > 5)`;
  const yaml = one(`results: [{ at: 1m, rows: m mean=9 }, { at: 2m, rows: m mean=1 }]
expect: { alerts: [{ time: 0s, level: CRITICAL }, { time: 2m, level: OK }] }`);
  expect(await run(yaml, script)).toMatchObject(PASSED);
});
