import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteWriter } from '../../../pipeline/bitflow/formats/byte-writer.js';
import { createDecoder, Encoder } from '../../../pipeline/bitflow/formats/formats.js';
import { formatText } from '../../../pipeline/bitflow/formats/text.js';
import { Header, Sample, seriesOf } from '../../../pipeline/bitflow/sample.js';
import type { Format } from '../../../pipeline/bitflow/script/endpoint.js';
import { Tags } from '../../../pipeline/model/tags.js';
import { Time } from '../../../pipeline/model/time.js';
import { VirtualClock } from '../../../pipeline/virtual-clock.js';

function sampleOf(nanos: bigint, tags: Record<string, string>, metrics: [string, number][]) {
  const header = Header.of(metrics.map(([name]) => name));
  const values = metrics.map(([, value]) => value);
  return new Sample(seriesOf(Tags.of(Object.entries(tags))), Time.fromNanos(nanos), header, values);
}

function encode(format: Format, samples: Sample[]) {
  const [encoder, output] = [new Encoder(format), new ByteWriter()];
  for (const sample of samples) encoder.write(sample, output);
  return output.take();
}

function decode(data: string | Buffer, format?: Format, chunkSize = 1000) {
  const bytes = Buffer.from(data);
  const decoder = createDecoder(format, new VirtualClock(Time.EPOCH));
  const samples: Sample[] = [];
  const drain = () => {
    for (let sample = decoder.next(); sample; sample = decoder.next()) samples.push(sample);
  };
  for (let at = 0; at < bytes.length; at += chunkSize) {
    decoder.push(bytes.subarray(at, at + chunkSize));
    drain();
  }
  decoder.end();
  drain();
  return samples;
}

const asCsv = (data: string | Buffer, format?: Format, size?: number) =>
  String(encode('csv', decode(data, format, size)));
const PLAIN =
  'time,tags,cpu,mem\n2021-03-04 05:06:07.25,dc=eu host=a,0.5,1.2e+07\n2021-03-04 05:06:08,,NaN,-3\n';
const BINARY = Buffer.from('timB\ntags\na\n\nX\0\0\0\0\0\0\0\x01k=v\n\x40\0\0\0\0\0\0\0', 'latin1');

test.each([
  ['as written', PLAIN],
  ['with a mark, CRLF and blank lines', `\uFEFF${PLAIN.replaceAll('\n', '\r\n\r\n').trim()}`],
  ['in UTF-16 with tabs', Buffer.from(`\uFEFF${PLAIN.replaceAll(',', '\t')}`, 'utf16le')],
  ['quoted', PLAIN.replace(/[^,\n]+/g, '"$&"')],
  [
    'with semicolons',
    'time;tags;cpu;mem\n2021-03-04 05:06:07.25;dc=eu host=a;0,5;1,2E+07\n;;;\n2021-03-04 05:06:08;;nan;-3\n',
  ],
  ['with ISO times', PLAIN.replace(' 05:06:07.25', 'T06:06:07.250+01:00').replace(' 05:06:08', 'T05:06:08Z')],
  ['with loose tags', PLAIN.replace('dc=eu host=a', 'host=b  dc=eu host=a')],
])('reads CSV %s', (_, data) => {
  for (const size of [1, 1000]) expect(asCsv(data, undefined, size)).toBe(PLAIN);
});

test('tags are tidied, even where their keys are those of the sample before', () => {
  const input = ['a=1 b=2', 'a=3 b=4', 'a=5 b==', 'a=6 b', 'b=7 a=8', 'a=9 a=0'];
  const written = asCsv(`time,tags\n${input.map((tags) => `2021-03-04 05:06:07,${tags}\n`).join('')}`);
  expect(written.match(/a=.*/g)).toEqual(['a=1 b=2', 'a=3 b=4', 'a=5 b=_', 'a=6 b=', 'a=8 b=7', 'a=0']);
});

test('writes floats as Go does, and reads any spelling', () => {
  const written = '999999 1e+06 1.234567e+06 0.0001 1.5e-05 1e+100 0 -0 NaN +Inf -Inf'.split(' ');
  const others = {
    '+1.50': '1.5',
    '.5': '0.5',
    '1E3': '1000',
    '5.': '5',
    nAn: 'NaN',
    '-INFINITY': '-Inf',
    inf: '+Inf',
  };
  for (const [text, expected] of [...written.map((each) => [each, each]), ...Object.entries(others)]) {
    expect(asCsv(`time,a\n2021-03-04 05:06:07,${text}`)).toBe(
      `time,tags,a\n2021-03-04 05:06:07,,${expected}\n`,
    );
  }
});

test('writes and reads the binary form, with tags or without', () => {
  expect(encode('bin', [sampleOf(1n, { k: 'v' }, [['a', 2]])])).toEqual(BINARY);
  const bare = Buffer.from(BINARY.toString('latin1').replace('tags\n', '').replace('k=v\n', ''), 'latin1');
  expect(asCsv(bare)).toBe('time,tags,a\n1970-01-01 00:00:00.000000001,,2\n');
});

test.each(['', 'time', 'time,tags,a\n', 'timB\ntags\na\n\n'])('%j is an empty stream', (data) => {
  expect(decode(data)).toEqual([]);
});

test.each(['csv', 'bin'] as const)('%s keeps any samples, however it is cut', (format) => {
  const sample = fc
    .tuple(
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      fc.dictionary(fc.constantFrom('a', 'é', '__proto__'), fc.constantFrom('', 'x', '"y"', '😀')),
      fc.array(fc.tuple(fc.constantFrom('b', 'a', 'tags', 'time', 'ü x'), fc.double()), { maxLength: 3 }),
    )
    .map((parts) => sampleOf(...parts));
  const facts = ({ time, series, header, values }: Sample) => [
    `${time}`,
    series.tags.entries(),
    header.names,
    values,
  ];
  fc.assert(
    fc.property(fc.array(sample), fc.integer({ min: 1, max: 99 }), (samples, size) => {
      expect(decode(encode(format, samples), undefined, size).map(facts)).toEqual(samples.map(facts));
    }),
  );
});

test.each<[string | Buffer, string]>([
  ['date,a\n', 'line 1: expected CSV, whose first column is named time'],
  ['cpu v=1 1\n', 'lp://'],
  ['timer v=1 1\n', 'lp://'],
  ['time,a,\n2021-03-04,1,\n', 'line 1: column 3 of the header has no name'],
  ['time,tags,a\n2021-03-04,"x=1\ny=2",1\n', 'a quote on line 2 is not closed'],
  ['time,"a\nb"\n2021-03-04,1\n', 'a quote on line 1 is not closed'],
  [
    'time;a\n2021-03-04;1,234\n2021-03-05;999,5\n2021-03-06;1.234\n',
    'line 4: "1.234" has another decimal mark than "1,234" on line 2',
  ],
  ['time;a;b\n2021-03-04;1.234;0,5\n', '"0,5" has another decimal mark'],
  ['timestamp,a\n', 'line 1: expected a header'],
  ['time,a\r2021-03-04 05:06:07,1\r', 'carriage returns'],
  ['time,a\n\n2021-03-04 05:06:07,\n', 'line 3: expected a number for a, not ""'],
  ['time,a\n2021-03-04 05:06:07,0x1p3\n', 'expected a number'],
  ['time,a\n2021-03-04 05:06:07,"1,234"\n', 'expected a number'],
  ['time,a\n2021-03-04 05:06:07,1,2\n', 'line 2: the header has 2 fields, but this row has 3'],
  ['time,a\n2021-02-30 05:06:07,1\n', 'expected a time'],
  ['time,a\n2021-02-03 24:00:00,1\n', 'expected a time'],
  ['time,a\n2021-02-03 04:00:00.1234567890,1\n', 'expected a time'],
  ['time,a\n3/4/2021 5:06,1\n', 'not "3/4/2021 5:06"'],
  [BINARY.subarray(0, -1), 'offset 13: the data ends inside a sample'],
  ['timB\ntags\n', 'offset 0: the data ends inside a header'],
  [Buffer.concat([BINARY, Buffer.from('Y')]), 'offset 34: expected a sample or a header, not the byte 0x59'],
])('refuses bad data (%#)', (data, reason) => {
  expect(() => decode(data, undefined, 7)).toThrow(reason);
});

test.each(['time,', 'timB\n'])('refuses an endless record after %j', (start) => {
  expect(() => decode(start + 'a'.repeat(3e6), undefined, 2 ** 20)).toThrow('2097152 bytes');
});

test('makes tags harmless, and refuses names and times that it cannot write', () => {
  expect(String(encode('csv', [sampleOf(0n, { 'a b': '=,\n' }, [])]))).toContain(',a_b=___\n');
  for (const name of ['', 'a,b', 'a\n']) {
    expect(() => encode('bin', [sampleOf(0n, {}, [[name, 1]])])).toThrow('the metric name');
  }
  expect(() => encode('bin', [sampleOf(2n ** 63n, {}, [])])).toThrow('cannot hold the time');
});

test('lays text out by bytes, and rounds ties to even', () => {
  const sample = sampleOf(1_250_999_999n, { é: '1' }, [
    ['a', 0.03125],
    ['long', Number.NaN],
    ['c', -1e21],
  ]);
  expect(formatText(sample, 50).split('\n')).toEqual([
    '========= 1970-01-01 00:00:01.25 (é=1) =========',
    `a = 0.0312${' '.repeat(25)}long = NaN`,
    'c = -1000000000000000000000.0000',
    '',
  ]);
  expect(formatText(sampleOf(0n, {}, []), 25)).toBe('1970-01-01 00:00:00 ()\n');
});

test('line protocol has its measurement in a tag', () => {
  const samples = decode('cpu,host=a n=2i,ok=true,s="x",v=0.5 1\n\nbitflow v=1', 'lp', 5);
  expect(samples.map(({ series }) => series.tags.get('_measurement'))).toEqual(['cpu', undefined]);
  const invalid = sampleOf(0n, {}, [['v', Number.NaN]]);
  expect(String(encode('lp', [...samples, invalid]))).toBe('cpu,host=a n=2,ok=1,v=0.5 1\nbitflow v=1 0\n');
  expect(() => decode('a v=1\na v=2\na v=\n', 'lp', 6)).toThrow('line 3: ');
});

test.each([
  ['2021-01-02', '2021-01-02 00:00:00'],
  ['2021-01-01T00:01', '2021-01-01 00:01:00'],
  ['2021-01-01 01:01+01:00', '2021-01-01 00:01:00'],
])('reads the time %s', (written, time) => {
  expect(asCsv(`time,a\n${written},1\n`)).toBe(`time,tags,a\n${time},,1\n`);
});

test('line protocol is written only for times that it can be read with', () => {
  const at = (nanos: bigint) => encode('lp', [sampleOf(nanos, {}, [['v', 1]])]);
  for (const nanos of [2n ** 63n - 2n, 2n - 2n ** 63n]) expect(decode(at(nanos), 'lp')).toHaveLength(1);
  for (const year of ['9999', '1600']) {
    expect(() => encode('lp', decode(`time,v\n${year}-01-01,1`))).toThrow('cannot hold the time');
  }
});

test('a string of line protocol may hold line breaks, however it is cut', () => {
  const lines = 'a v=1 1\na s="x\n\\"\ny",t="\n",v=2 2\na v=3 3\n';
  for (let size = 1; size <= lines.length; size++) {
    expect(String(encode('lp', decode(lines, 'lp', size)))).toBe('a v=1 1\na v=2 2\na v=3 3\n');
    expect(() => decode(`${lines}a s="open\nb v=1\n`, 'lp', size)).toThrow('line 7: ');
  }
});
