import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LineReader, type WriteOptions } from '../../../pipeline/line-protocol/reader.js';
import { SeriesTable } from '../../../pipeline/line-protocol/series-table.js';
import { formatLine } from '../../../pipeline/line-protocol/writer.js';
import { MINUTE } from '../../../pipeline/model/duration.js';
import { type Field, Fields } from '../../../pipeline/model/fields.js';
import { MAX_INT64, MAX_UINT64, MIN_INT64, toInt } from '../../../pipeline/model/int.js';
import { Point } from '../../../pipeline/model/point.js';
import { Series } from '../../../pipeline/model/series.js';
import { Tags } from '../../../pipeline/model/tags.js';
import { Time } from '../../../pipeline/model/time.js';

const NOW = new Time(1_700_000_123, 456_789_123);

function read(body: string | Buffer, options: Partial<WriteOptions> = {}, table = new SeriesTable()) {
  const all = { database: 'db', retentionPolicy: 'rp', precision: 'ns', now: NOW, ...options } as const;
  const reader = new LineReader(Buffer.from(body), all, table);
  const points: Point[] = [];
  while (!reader.isDone) reader.read(3, (point) => points.push(point));
  return { points, reader, lines: () => points.map((point) => formatLine(point)) };
}

const plain = ({ series, fields, time }: Point) => [
  series.name,
  series.tags.entries(),
  fields.list(),
  time.toNanos(),
];

const awkwardText = fc.string({ unit: fc.constantFrom(...'ab_ ,="\\#\té温🌧'), minLength: 1, maxLength: 12 });
/** The protocol cannot carry a final backslash, nor tell a leading # or tab from a comment or an indent. */
const name = awkwardText.filter((text) => !text.endsWith('\\') && !/^[#\t]/.test(text));
const value: fc.Arbitrary<Omit<Field, 'name'>> = fc.oneof(
  fc
    .double({ noNaN: true, noDefaultInfinity: true })
    .map((each) => ({ type: 'float' as const, value: each })),
  fc.bigInt(MIN_INT64, MAX_UINT64).map((each) => ({ type: 'int' as const, value: toInt(each) })),
  fc.integer().map((each) => ({ type: 'int' as const, value: each })),
  fc
    .string({ unit: fc.constantFrom(...'a "\\,=\n\r#🌧') })
    .map((each) => ({ type: 'string' as const, value: each })),
  fc.boolean().map((each) => ({ type: 'bool' as const, value: each })),
);
const point = fc
  .tuple(
    name,
    fc.array(fc.tuple(name, name)),
    fc.array(fc.tuple(name, value), { minLength: 1 }),
    fc.bigInt(1n - MAX_INT64, MAX_INT64 - 1n),
  )
  .map(([measurement, tags, fields, nanos]) => {
    const series = new Series({ name: measurement, tags: Tags.of(tags) });
    return new Point(
      series,
      Time.fromNanos(nanos),
      Fields.of(fields.map(([key, each]) => ({ name: key, ...each }))),
    );
  });

describe('any input', () => {
  test('points survive writing and parsing exactly, whatever was parsed before', () => {
    const table = new SeriesTable();
    const property = fc.property(fc.array(point, { minLength: 1 }), fc.array(fc.nat()), (points, repeats) => {
      const written = [...points, ...repeats.map((index) => points[index % points.length])];
      const { points: parsed, reader } = read(written.map((each) => formatLine(each)).join('\n'), {}, table);
      expect(reader.errors).toEqual([]);
      expect(parsed.map(plain)).toEqual(written.map(plain));
    });
    fc.assert(property);
  });

  test('floats are rounded as JavaScript rounds them', () => {
    const digits = (maxLength: number) =>
      fc.string({ unit: fc.constantFrom(...'01234567899500'), minLength: 1, maxLength, size: 'max' });
    const decimal = fc
      .tuple(fc.constantFrom('', '-'), digits(17), digits(22))
      .map(([sign, whole, rest]) => `${sign}${whole}.${rest}`);
    const percentage = fc.double({ min: 0.001, max: 100, noNaN: true }).map(String);
    const property = fc.property(fc.array(fc.oneof(decimal, percentage), { minLength: 100 }), (texts) => {
      const { points } = read(texts.map((text) => `m v=${text}`).join('\n'));
      expect(points.map(({ fields }) => fields.at(0))).toEqual(texts.map(Number));
    });
    fc.assert(property, { numRuns: 100 });
  });

  test.each([
    '562949953421312.0625',
    '562949953421312.1875',
    '562949953421312.06251',
    '9007199254740993',
    '900719925474099.3',
    '0.0000000000000000000015',
    '123456789012345.6789012',
    '.5',
    '4.',
    '-0',
  ])('the float %s, at or near a tie, is rounded as JavaScript rounds it', (text) =>
    expect(read(`m v=${text}`).points[0].fields.at(0)).toBe(Number(text)),
  );

  test("a series' tags do not depend on those of the series before", () => {
    const tagText = fc.string({
      unit: fc.constantFrom(',a=', ',b=', ',a\\,b=', ',a', '1', '2', '=', ','),
      maxLength: 5,
    });
    const outcome = (tags: string, table?: SeriesTable) => {
      const { points, reader } = read(`m${tags} v=1 1`, {}, table);
      return [points.map(plain), reader.errors];
    };
    const property = fc.property(
      fc.constantFrom('', ',a=1', ',a=1,b=2', ',b=2,a=1', ',a\\,b=1'),
      tagText,
      (before, tags) => {
        const table = new SeriesTable();
        outcome(before, table);
        expect(outcome(tags, table)).toEqual(outcome(tags));
      },
    );
    fc.assert(property, {
      numRuns: 2000,
      examples: [
        [',a\\,b=1', ',a,b=2'],
        [',a=1,b=2', ',a=1,b=3'],
      ],
    });
  });

  test('mutated lines give errors, never exceptions, and the same with warm caches as with cold', () => {
    const warm = new SeriesTable();
    const edit = fc.tuple(
      fc.nat(),
      fc.oneof(fc.constantFrom(...Buffer.from(' ,="\\\n\r-.ei0\0')), fc.nat(255)),
      fc.nat(2),
    );
    const property = fc.property(
      fc.array(point, { minLength: 1, maxLength: 3 }),
      fc.array(edit, { minLength: 1 }),
      (points, edits) => {
        const text = points.map((each) => formatLine(each)).join('\n');
        read(text, {}, warm);
        const bytes = [...Buffer.from(text)];
        for (const [at, byte, kind] of edits)
          bytes.splice(at % (bytes.length + 1), kind > 0 ? 1 : 0, ...(kind < 2 ? [byte] : []));
        const [first, second] = [read(Buffer.from(bytes), {}, warm), read(Buffer.from(bytes))];
        expect(first.points.map(plain)).toEqual(second.points.map(plain));
        expect(first.reader.errors).toEqual(second.reader.errors);
      },
    );
    fc.assert(property);
  });
});

describe('bad lines', () => {
  test.each([
    ['m', 'there is no field'],
    ['m,t=a ', 'there is no field'],
    [',t=a v=1', 'the measurement has no name'],
    ['m,t v=1', "tag 't' has no value"],
    ['m,t= v=1', "tag 't' has no value"],
    ['m,=a v=1', 'a tag has no name'],
    ['m,t=a=b v=1', 'holds a bare ='],
    ['m,t=a,t=b v=1', "tag 't' is given twice"],
    ['m 12', "expected a field as name=value, found '12'"],
    ['m v=1,', 'a field has no name'],
    ['m v=', "field 'v' has no value"],
    ['m v=1.2.3', "field 'v' has the value '1.2.3'"],
    ['m v=NaN', "field 'v' has the value 'NaN'"],
    ['m v=1e999', 'too large for a float'],
    ['m v=9223372036854775808i', 'does not fit 64 bits'],
    ['m v=18446744073709551616u', 'does not fit 64 bits'],
    ['m v=-1u', "has the value '-1u'"],
    ['m v="open', 'a string that is not closed'],
    ['m v="a"b', 'text after its closing quote'],
    ['m v=1 soon', "as the timestamp, found 'soon'"],
    ['m v=1 9223372036854775807', 'outside the years 1677 to 2262'],
    [`m,t=${'x'.repeat(65_535)} v=1`, 'the limit is 65535'],
  ])('bad line %# is refused alone', (line, cause) => {
    const { reader, lines } = read(`ok v=1 1\n\n${line}\nok s="x" 2`);
    expect(reader.errors).toEqual([{ line: 3, cause: expect.stringContaining(cause) }]);
    expect(lines()).toEqual(['ok v=1 1', 'ok s="x" 2']);
  });

  test('the text inside the string of a bad line is not taken for lines', () => {
    const { reader, lines } = read('m,t= s="a\nm forged=1 5\n" 1\nm v=2 2\nm v=?');
    expect(lines()).toEqual(['m v=2 2']);
    expect(reader.errors.map(({ line }) => line)).toEqual([1, 5]);
  });

  test('only the first few are described', () => {
    const { reader } = read(`m v=1\n${'bad\n'.repeat(25)}`);
    expect(reader.describeBadLines()).toMatch(
      /^partial write \(points accepted: 1, lines refused: 25\): unable to parse line 2: .*and 15 more bad lines$/s,
    );
  });
});

describe('files as people save them', () => {
  const text = '# note a="b\\\nm,t=é v=1,s="x" 1\n\nm b=true 2\nm n=3u\n';
  const expected = ['m,t=é s="x",v=1 1', 'm b=true 2', `m n=3i ${NOW.toNanos()}`];
  test.each(
    Object.entries({
      'a byte-order mark': Buffer.from(`\uFEFF${text}`),
      CRLF: Buffer.from(text.replaceAll('\n', '\r\n')),
      'UTF-16LE': Buffer.from(`\uFEFF${text}`, 'utf16le'),
      'UTF-16BE': Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
      'UTF-16 without a mark': Buffer.from(text, 'utf16le'),
    }),
  )('%s', (_, body) => expect(read(body).lines()).toEqual(expected));
});

test('a line may have 100 tags', () => {
  const tags = Array.from({ length: 100 }, (_, index) => `t${index}=x`);
  expect(read(`m,${tags.join(',')} v=1`).points[0].series.tags.size).toBe(100);
});

test('without a precision, the size of a timestamp tells its unit', () => {
  const body = ['1700000000', '1700000000001', '1700000000000002', '1700000000000000003'].map(
    (time) => `m v=1 ${time}`,
  );
  const times = read(body.join('\n'), { precision: 'auto' }).points.map(({ time }) => [
    time.seconds,
    time.nanos,
  ]);
  expect(times).toEqual([0, 1_000_000, 2000, 3].map((nanos) => [1_700_000_000, nanos]));
});

describe('the series table', () => {
  test('gives lines of one key the same series, but not across databases', () => {
    const table = new SeriesTable();
    const seriesIn = (database: string) => read('m,t=a v=1', { database }, table).points[0].series;
    expect(seriesIn('one')).toBe(seriesIn('one'));
    expect(seriesIn('two').database).toBe('two');
  });

  test('forgets a series that is no longer written', () => {
    const table = new SeriesTable();
    read('m,t=gone v=1\nm,t=alive v=1', {}, table);
    for (const minutes of [11, 22]) read('m,t=alive v=1', { now: NOW.plus(minutes * MINUTE) }, table);
    expect(table.size).toBe(1);
  });

  test('stays within its capacity, and loses no point for it', () => {
    const table = new SeriesTable(50);
    const lines = Array.from({ length: 500 }, (_, index) => `m,t=${index % 170} v=1 ${index}`);
    expect(read(lines.join('\n'), {}, table).lines()).toEqual(lines);
    expect(table.size).toBeLessThanOrEqual(50);
  });
});

describe('the writer', () => {
  const lineOf = (name: string, tag: string, value = 1) =>
    formatLine(
      new Point(
        new Series({ name, tags: Tags.of([['t', tag]]) }),
        Time.EPOCH,
        Fields.of([{ name: 'v', type: 'float', value }]),
      ),
    );

  test('keeps a tag value from starting a line or swallowing the space after it', () => {
    expect(lineOf('m', 'a\nforged v=1')).toBe('m,t=a\\nforged\\ v\\=1 v=1 0');
    expect(lineOf('m', 'C:\\')).toBe('m,t=C: v=1 0');
  });

  test('refuses what would be read as a comment or has no field', () => {
    expect(() => lineOf('#m', 'a')).toThrow(
      expect.objectContaining({ message: expect.stringContaining('measurement name') }),
    );
    expect(() => lineOf('m', 'a', Number.NaN)).toThrow(
      expect.objectContaining({ message: expect.stringContaining('no field') }),
    );
  });
});

test('text that is not UTF-8 is read as Latin-1, so that its series stay apart', () => {
  const latin1 = Buffer.from('m,h=bär s="é" 1\nm,h=bör v=1 1\n', 'latin1');
  const { lines } = read(Buffer.concat([latin1, Buffer.from('m,h=ä\uFFFD v=1 1')]));
  expect(lines()).toEqual(['m,h=bär s="é" 1', 'm,h=bör v=1 1', 'm,h=ä\uFFFD v=1 1']);
});
