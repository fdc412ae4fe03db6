import { expect, test } from 'vitest';
import { formatLine } from '../../../pipeline/line-protocol/writer.js';
import { Fields } from '../../../pipeline/model/fields.js';
import { Point } from '../../../pipeline/model/point.js';
import { Tags } from '../../../pipeline/model/tags.js';
import { pointsIn } from '../../../tools/fuzz/targets/checks.js';

const linesOf = (text: string) => pointsIn(Buffer.from(text)).map((point) => formatLine(point));

test.each(['\t', '\r'])('%j before a field key is a blank, wherever the field stands', (blank) => {
  expect(linesOf(`m ${blank}a=1,${blank}b=2 3`)).toEqual(['m a=1,b=2 3']);
});

test('a key that begins with a tab is spelled out, so that it is not read as another', () => {
  const [{ series, time }] = pointsIn(Buffer.from('m a=1 3'));
  const fields = Fields.of([{ name: '\ta', type: 'float', value: 1 }]);
  expect(formatLine(new Point(series, time, fields))).toBe('m \\ta=1 3');
});

test('files that are joined may each have a byte-order mark', () => {
  expect(linesOf('\uFEFFm v=1 1\n\uFEFFm v=2 2\n')).toEqual(['m v=1 1', 'm v=2 2']);
});

test.each(['\0a\0', 'a\0b\0'])('the name %j is not written, as its body would pass for UTF-16', (name) => {
  const [{ series, time, fields }] = pointsIn(Buffer.from('m a=1 3'));
  expect(() => formatLine(new Point(series.with({ name }), time, fields))).toThrow('cannot carry');
});

test('of two tags that are written alike, the line has one', () => {
  const [{ series, time, fields }] = pointsIn(Buffer.from('m a=1 3'));
  const tags = Tags.of(Object.entries({ 'k\\': 'other', k: 'own' }));
  expect(formatLine(new Point(series.with({ tags }), time, fields))).toBe('m,k=own a=1 3');
});
