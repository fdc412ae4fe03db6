import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatFloat } from '../../../pipeline/text/float.js';
import { parseJson, toJson } from '../../../pipeline/text/json.js';
import { compareBytes } from '../../../pipeline/text/order.js';
import { ScriptError } from '../../../pipeline/text/script-error.js';
import { nearMiss } from '../../../pipeline/text/suggest.js';

test('text is ordered as its UTF-8 bytes are', () => {
  const text = fc.string({ unit: fc.constantFrom(...'aZé\uFF5E🌧') });
  fc.assert(
    fc.property(
      text,
      text,
      (a, b) => Math.sign(compareBytes(a, b)) === Buffer.compare(Buffer.from(a), Buffer.from(b)),
    ),
  );
});

test('a float is written without an exponent and reads back', () => {
  const isExact = (value: number) =>
    Object.is(Number(formatFloat(value)), value) && !formatFloat(value).includes('e');
  fc.assert(fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), isExact));
});

test('JSON keeps 64-bit integers, and leaves strings and special keys alone', () => {
  const text =
    '{"__proto__":[9007199254740993,-9223372036854775808,1.5],"s":"12345678901234567890 \\" 9007199254740993"}';
  expect(toJson(parseJson(text))).toBe(text);
});

test('texts, keys and numbers are written as JSON.stringify writes them', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a !"#[\\]~\n\0\u007Fé🌧', '\uD83C') });
  fc.assert(
    fc.property(text, fc.oneof(text, fc.double(), fc.jsonValue()), (key, value) => {
      expect(toJson(new Map([[key, value]]))).toBe(JSON.stringify({ [key]: value }));
    }),
  );
});

test('a Map is written in its own order, and NaN as null', () => {
  expect(
    toJson(
      new Map([
        ['9', Number.NaN],
        ['1', 2],
      ]),
    ),
  ).toBe('{"9":null,"1":2}');
});

test.each([
  ['perod', 'period'],
  ['PERIOD', 'period'],
  ['evrey', 'every'],
  ['size', undefined],
])('the near miss for %s is %s', (word, meant) => {
  expect(nearMiss(word, ['period', 'every', 'align'])).toBe(meant);
});

test('the excerpt of a long line is cut around the caret', () => {
  const [, line, caret] = new ScriptError(
    'bad',
    { line: 1, column: 201 },
    `${'a'.repeat(200)}!${'b'.repeat(200)}`,
  ).message.split('\n');
  expect(line.length).toBeLessThan(140);
  expect(line[caret.indexOf('^')]).toBe('!');
});

test.each([
  ['round', undefined],
  ['cuont', 'count'],
  ['critical', 'crit'],
  ['critResetting', 'critReset'],
  ['logarithm', undefined],
])('a short name allows one slip, and a known name may begin a longer one: %s', (word, meant) => {
  expect(nearMiss(word, ['count', 'critReset', 'crit', 'log'])).toBe(meant);
});
