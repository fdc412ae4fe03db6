import { describe, expect, test, vi } from 'vitest';
import { PointError } from '../../../pipeline/errors.js';
import { CompiledLambda } from '../../../pipeline/lambda/compile.js';
import { compileRegex } from '../../../pipeline/lambda/regex.js';
import { Tags } from '../../../pipeline/model/tags.js';
import { Time } from '../../../pipeline/model/time.js';
import { compile, pointOf, resolve, resultOf, results } from './support.js';

const point = pointOf(
  { n: 7n, zero: 0n, big: 2n ** 63n - 1n, x: 2.5, on: true, gap: null, usage: 1, id: 'field' },
  { host: 'web-1', id: 'tag' },
);

test.each([
  ['-"n" / 2', '-3'],
  ['-"n" % 2', '-1'],
  ['"n" + "x"', '9.5'],
  ['"x" / 0.0', '+Inf'],
  ['"big" + 1', '-9223372036854775808'],
  ['"big" - 1 < "big"', 'TRUE'],
  ['"big" - 1 == 9223372036854775807.0', 'TRUE'],
  ['"n" * 1m + 30s', '450s'],
  ['1m / "x"', '24s'],
  ['1h / ("n" * 1m)', '8'],
  ["'\uff5e' < '😀'", 'TRUE'],
  ['"host" =~ if("on", /1$/, /2$/)', 'TRUE'],
  ['"host" !~ /^web/', 'FALSE'],
  ['isPresent("host") AND isPresent("zero") AND isPresent("time")', 'TRUE'],
  ['isPresent("gap") OR isPresent("__proto__")', 'FALSE'],
  ['!isPresent("s") OR strContains("s", \'a\')', 'TRUE'],
  ['"on" OR "n"', 'TRUE'],
  ['if(isPresent("b"), "b", 0.0)', '0.0'],
  ['if("zero" > 0, 4 / "zero", 0)', '0'],
  ['if("on", "n", "absent")', '7'],
  ['if("on", 1, 1 / 0)', '1'],
])('%s is %s', (source, result) => {
  expect(resultOf(source, point)).toBe(result);
});

test.each([
  ['"n" > 1 AND\n  "usag" > 1', 'line 2, column 3: "usag" is missing; did you mean "usage"?'],
  ['"Host" != \'a\'', 'line 1, column 1: "Host" is missing; did you mean "host"?'],
  ['"gap" + 1', 'line 1, column 1: "gap" is null'],
  ['"host" > 1', 'line 1, column 8: cannot compare string "host" with int'],
  ['"on" AND "n"', 'line 1, column 6: cannot apply AND to bool "on" and int "n"'],
  ['-"on"', 'line 1, column 1: cannot apply - to bool "on"'],
  ['abs("host")', 'line 1, column 1: abs takes (float), not (string "host")'],
  ['if(!"on", "n", "absent")', 'line 1, column 16: "absent" is missing'],
  ['"n" % "zero"', 'line 1, column 5: division by zero'],
  ['1s / 0.0', 'line 1, column 4: division by zero'],
  ['1w * float("big")', 'line 1, column 4: the result does not fit in a duration'],
  ['isPresent("id")', 'line 1, column 11: "id" is both a field and a tag'],
])('%s fails', (source, message) => {
  expect(results(compile(source), [point])).toEqual([message]);
});

test('types and slots follow the points', () => {
  const points = [
    pointOf({ a: 7n, b: 2n }),
    pointOf({ A: true, a: 7, b: 2 }),
    pointOf({ a: 7n }),
    pointOf({ a: 7n }, { b: '2' }),
    pointOf({ a: 9n, b: 2n }),
  ];
  expect(results(compile('"a" / int("b")'), points)).toEqual([
    '3',
    '3.5',
    'line 1, column 11: "b" is missing',
    '3',
    '4',
  ]);
});

test('test() wants a bool', () => {
  const lambda = compile('"v"');
  expect(() => lambda.test(pointOf({ v: 1n }), [])).toThrow(PointError);
  expect(() => lambda.test(pointOf({ v: 1n }), [])).toThrow('a condition must be a bool, not int "v"');
  expect(() => lambda.test(pointOf({ other: 1n }), [])).toThrow('"v" is missing');
  expect(lambda.test(pointOf({ v: true }), [])).toBe(true);
});

test('bind() gives one specialisation for each shape of point', () => {
  const lambda = compile('"v" * 2');
  const bound = lambda.bind(pointOf({ v: 1n }));
  expect(lambda.bind(pointOf({ v: 1 })).type).toBe('float');
  expect(lambda.bind(pointOf({ v: 2n }))).toBe(bound);
  expect([bound.type, bound.run(pointOf({ v: 4n }), [])]).toEqual(['int', 8]);
});

test('tells what it reads', () => {
  const lambda = compile('"b" > hour("time") AND isPresent("a") AND "b" < 9');
  expect([lambda.references, lambda.isStateful, lambda.newState()]).toEqual([['b', 'a'], false, []]);
  expect(compile('count() > 1').isStateful).toBe(true);
});

test.each([
  ['"host" =~ /a/ AND strLength("host") > 1', true],
  ['TRUE', true],
  ['isPresent("other")', false],
  ['hour("time") > 1', false],
  ['hour(now()) > 1', false],
  ['count() > 1', false],
  ['rand(2) == 1', false],
])('%s depends on tags alone: %s', (source, expected) => {
  expect(compile(source).dependsOnTagsAlone(Tags.of([['host', 'a']]).keys)).toBe(expected);
});

test('matches a tag once for each series, and reads only the fields it needs', () => {
  const lambda = compile('"host" =~ /^once/ AND "v" > 1');
  const matches = vi.spyOn(compileRegex('^once'), 'test');
  const [wanted, other] = [pointOf({ v: 2 }, { host: 'once' }), pointOf({ v: 2 }, { host: 'never' })];
  const reads = vi.spyOn(other.fields, 'at');
  const low = wanted.withFields(pointOf({ v: 0 }).fields);
  expect(results(lambda, [wanted, other, low, other])).toEqual(['TRUE', 'FALSE', 'FALSE', 'FALSE']);
  expect(matches).toHaveBeenCalledTimes(2);
  expect(reads).not.toHaveBeenCalled();
});

test('asks the clock for each point', () => {
  let seconds = 0;
  const lambda = new CompiledLambda(resolve('unixNano(now())'), { now: () => new Time(++seconds, 0) });
  expect(results(lambda, [point, point])).toEqual(['1000000000', '2000000000']);
});

describe('state', () => {
  const pointsOf = (...values) => values.map((v) => pointOf(v === undefined ? {} : { v }));

  test('belongs to one call, also within a lambda var', () => {
    const lambda = compile('nth * 100 + nth', { nth: resolve('count()') });
    expect(results(lambda, [point, point])).toEqual(['101', '202']);
  });

  test('is left alone by a skipped side, and keeps its place when the layout changes', () => {
    const lambda = compile('if(isPresent("v"), count(), 0) * 100 + count()');
    expect(results(lambda, pointsOf(1, undefined, 1n))).toEqual(['101', '2', '203']);
  });

  test.each([
    ['sigma', ['0.0', '0.7071067811865475', '0.0']],
    ['spread', ['0.0', '4.0', '4.0']],
  ])('of %s is not spoilt by a bad value', (name, expected) => {
    const outputs = results(compile(`${name}("v")`), pointsOf(2, Number.NaN, 6n, undefined, 4));
    expect(outputs[1]).toBe(`line 1, column 1: ${name} cannot take in NaN`);
    expect([outputs[0], outputs[2], outputs[4]]).toEqual(expected);
  });
});
