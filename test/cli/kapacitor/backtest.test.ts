import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Batch } from '../../../pipeline/model/batch.js';
import { Fields } from '../../../pipeline/model/fields.js';
import { Point } from '../../../pipeline/model/point.js';
import { Series } from '../../../pipeline/model/series.js';
import { Time } from '../../../pipeline/model/time.js';
import { writeBatchFile } from '../../../store/recordings/batch-file.js';
import { failure, Shell } from './shell.js';

const RULE = `dbrp "d"."r"
stream|from().measurement('cpu').groupBy('host')
  |alert().id('{{ .Tags.host }}').message('{{ .Fields.v }}').crit(lambda: "v" > 5).stateChangesOnly()`;
const LINES = 'cpu,host=a v=9.5 1700000000000000000\r\ncpu,host=a v=1 1700000010000000000';
const EVENTS = [
  { id: 'a', level: 'CRITICAL', time: '2023-11-14T22:13:20Z', message: '9.5' },
  { id: 'a', level: 'OK', time: '2023-11-14T22:13:30Z', message: '1' },
];

async function backtest(name: string, content: string | Buffer, flags = '', script = RULE) {
  const shell = new Shell();
  const input = name === '-' ? name : shell.file(name, content);
  const files = ['-tick', shell.file('rule.tick', script), '-input', input];
  const { code, stdout, stderr } = await shell.run(`backtest -json ${flags}`, files, content);
  return {
    code,
    stderr,
    events: stdout
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line)),
  };
}

const FLUX = `#datatype,string,long,dateTime:RFC3339,double,string,string,string
,result,table,_time,_value,_field,_measurement,host
,,0,2023-11-14T22:13:20Z,9.5,v,cpu,a
,,0,2023-11-14T22:13:30Z,1,v,cpu,a

#datatype,string,long,dateTime:RFC3339,long,string,string,string
,result,table,_time,_value,_field,_measurement,host
,,1,2023-11-14T22:13:20Z,4,cores,cpu,a
`;

test.each([
  ['a.lp', LINES, ''],
  [
    'export.lp',
    `# INFLUXDB EXPORT\n# DDL\nCREATE DATABASE d WITH NAME r\n# DML\n# CONTEXT-DATABASE:d\n${LINES}`,
    '',
  ],
  ['a.lp.gz', gzipSync(`\uFEFF${LINES}`), ''],
  ['-', gzipSync(LINES), ''],
  ['utf16.txt', Buffer.from(`\uFEFF${LINES}`, 'utf16le'), ''],
  ['seconds.lp', LINES.replaceAll(/0{9}\b/g, ''), '-precision s'],
  ['a.srpl', gzipSync(LINES.replace(/^cpu/gm, 'd\nr\ncpu').replace('\r', '')), ''],
  [
    'influx.csv',
    'name,tags,time,v\ncpu,"dc=x,host=a",1700000000000000000,9.5\nname,tags,time,v\ncpu,host=a,1700000010000000000,1\n',
    '',
  ],
  ['flux.csv', FLUX, '-sort'],
  [
    'sheet.csv',
    '\uFEFFTime;host;v;note\r\n2023-11-14 22:13:20;a;9,5;"x;\r\n""y"""\r\n;;;\r\n2023-11-14 23:13:30+01:00;a;1;\r\n',
    '',
  ],
  ['-', 'timestamp,host,v\n1700000010,a,1\n1700000000,a,9.5\n', '-sort'],
])('it reads %s', async (name, content, flags) => {
  expect(await backtest(name, content, flags)).toEqual({ code: 0, stderr: '', events: EVENTS });
});

test('a batch task takes a recording', async () => {
  const shell = new Shell();
  const [series, time] = [new Series({ name: 'cpu' }), new Time(1_700_000_000, 0)];
  async function* batches() {
    yield Batch.of(series, time, [
      new Point(series, time, Fields.of([{ name: 'v', type: 'float', value: 9 }])),
    ]);
  }
  await writeBatchFile(`${shell.folder}/a.brpl`, [batches()]);
  const script = `batch|query('SELECT v FROM "d"."r".cpu').every(1m)|alert().crit(lambda: "v" > 5)`;
  const command = `backtest -tick ${shell.file('a.tick', script)} -input`;
  expect(await shell.ok(command, `${shell.folder}/a.brpl`)).toContain('1 event (1 CRITICAL) in 1 point');
  expect(await shell.run(command, [shell.file('a.lp', LINES)])).toEqual(failure(3, '.brpl'));
});

test('bad lines are named however far in they lie, and strings may hold line feeds', async () => {
  const filler = 'log text="a 1\nb=2 2\nc" 1700000000000000000\n'.repeat(5000);
  const { code, stderr, events } = await backtest('a.lp', `${filler}cpu v=\n${LINES}`);
  expect({ code, events }).toEqual({ code: 3, events: EVENTS });
  expect(stderr).toMatch(/^\S+a\.lp:15001: [^\n]+\n$/);
});

test.each([
  ['a.lp', `${LINES}\ncpu v=1`, 3, 'a.lp:3: it has no timestamp'],
  ['a.lp', '', 3, 'holds no points'],
  ['a.gz', gzipSync(LINES).subarray(0, 30), 3, 'unexpected end of file'],
  ['a.csv', 'when,v\n1,2', 3, 'must name the columns'],
  ['a.csv', 'time,v\n1,2\nnoon,3', 3, 'a.csv:3: expected a time'],
  ['a.csv', 'time,v\n1,2\n2,n/a', 3, "a.csv:3: 'n/a' is no float"],
  ['a.lp', 'cpu v=1 1700000000', 0, 'give -precision'],
  ['a.lp', 'mem v=1 0', 0, 'no point got past from()'],
  ['a.lp', 'cpu w=1 0', 0, '"v" is missing'],
  ['a.lp', 'cpu v=1 5\ncpu v=1 4', 0, '-sort'],
])('%s with %j is explained', async (name, content, code, text) => {
  expect(await backtest(name, content)).toMatchObject({ code, stderr: expect.stringContaining(text) });
});

test.each([
  ['1700000000123', '2023-11-14T22:13:20.123Z'],
  ['1700000000000000001', '2023-11-14T22:13:20.000000001Z'],
  ['-1', '1969-12-31T23:59:59Z'],
  ['2023-11-14', '2023-11-14T00:00:00Z'],
  ['2023-11-14 7:08', '2023-11-14T07:08:00Z'],
  ['2023-11-14T22:13:20.0500000009-01:00', '2023-11-14T23:13:20.05Z'],
  ['2023-02-30 00:00:00', undefined],
  ['2023-11-14 22:13:61', undefined],
  ['9300000000000000000', undefined],
])('the time %s in CSV is %s', async (written, time) => {
  const { events } = await backtest('a.csv', `time,host,v\n${written},a,9`);
  expect(events[0]?.time).toBe(time);
});

test('the columns of a timeline line up whatever the fractions of its times', async () => {
  const shell = new Shell();
  const input = shell.file('a.lp', `${LINES.replace('1700000010000', '1700000010125')}\n`);
  const lines = await shell.lines('backtest -tick', shell.file('rule.tick', RULE), '-input', input);
  expect(lines.slice(0, 2)).toEqual([
    '2023-11-14T22:13:20Z      CRITICAL  a  9.5',
    '2023-11-14T22:13:30.125Z  OK        a  1',
  ]);
});
