import { describe, expect, test } from 'vitest';
import { CEILINGS } from '../../../pipeline/limits.js';
import { ScriptError } from '../../../pipeline/text/script-error.js';
import { MAX_DEPTH } from '../../../pipeline/tick/expression-parser.js';
import { formatScript } from '../../../pipeline/tick/formatter.js';
import { parseLambdaBody, parseScript } from '../../../pipeline/tick/parser.js';
import { meaningOf } from './trees.js';

test('parses each kind of statement', () => {
  const script =
    'dbrp "d"."r"\n// How many.\nvar n int\nvar all = [*,]\nstream|from().quiet@udf(lambda: -"x",)';
  const negated = { kind: 'unary', operator: '-', operand: { kind: 'reference', name: 'x' } };
  expect(parseScript(script).statements).toMatchObject([
    { kind: 'dbrp', database: { name: 'd' }, retentionPolicy: { name: 'r' } },
    { kind: 'typedVar', name: { name: 'n' }, type: 'int', comments: [['How many.']] },
    { kind: 'var', name: { name: 'all' }, value: { kind: 'list', items: [{ kind: 'star' }] } },
    {
      kind: 'chain',
      head: { kind: 'identifier', name: 'stream' },
      links: [
        { operator: '|', at: { line: 5, column: 7 }, target: { kind: 'call', name: 'from', args: [] } },
        { operator: '.', target: { kind: 'identifier', name: 'quiet' } },
        { operator: '@', target: { kind: 'call', args: [{ kind: 'lambda', body: negated }] } },
      ],
    },
  ]);
});

test('an operation stands at its operator', () => {
  expect(parseLambdaBody('(a\n  + b)')).toMatchObject({ at: { line: 2, column: 3 }, parenthesized: true });
});

test.each([
  ['a OR b AND c', 'a OR (b AND c)'],
  ['a AND b == c', 'a AND (b == c)'],
  ['a != b < c', 'a != (b < c)'],
  ['a =~ /x/ == b', '(a =~ /x/) == b'],
  ['a >= b + c', 'a >= (b + c)'],
  ['a - b % c * d - e', '(a - ((b % c) * d)) - e'],
  ['-a * !b', '(-a) * (!b)'],
  ['a // one\n + // two\n b', 'a + b'],
])('reads %j as %s', (source, grouped) => {
  const meaning = (text: string) => meaningOf(parseLambdaBody(text), 'parenthesized');
  expect(meaning(source)).toEqual(meaning(grouped));
});

test.each([
  ['1e3', '1:1', 'cannot read 1e3: numbers have no exponent; write 1000.0'],
  ['2.5E-3', '1:1', 'write 0.0025'],
  ['1e999', '1:1', 'write it out in digits'],
  ['shift(1.5h)', '1:7', 'cannot read 1.5h: durations have no fractions; write 90m'],
  ['0x10', '1:1', 'ints are decimal or octal; write 16'],
  ['09', '1:1', 'a leading 0 means octal; write 9'],
  ['10ns', '1:1', 'the smallest unit of a duration is u'],
  ['5min', '1:1', 'cannot read 5min: a duration is digits and a unit'],
  ['1h30', '1:1', 'cannot read 1h30: a duration is digits and a unit'],
  ['1_000', '1:1', 'write 1000'],
  ['1.2.3', '1:1', 'a number has at most one dot'],
  ['9223372036854775808', '1:1', 'too large for an int (at most 9223372036854775807); add .0'],
  ['01000000000000000000000', '1:1', 'too large for an int'],
  ['15251w', '1:1', 'too long for a duration; write at most 15250w'],
  ['f(lambda: "a" = 1)', '1:15', 'expected "," or ")", found "="; write == to compare'],
  ['var k = lambda: "a" = 1', '1:21', 'write == to compare'],
  ['f(lambda: a and b)', '1:13', 'found the name and; write AND in capitals'],
  ['var k = lambda: a\n  or b', '2:3', 'write OR in capitals'],
  ['f(lambda: not a)', '1:15', 'write ! for "not"'],
  ['f(lambda "a")', '1:10', 'write lambda: with its colon'],
  ['a && b', '1:3', 'unexpected "&&"; write AND'],
  ['a || b', '1:3', 'unexpected "||"; write OR'],
  ['a <> b', '1:3', 'write !='],
  ['# note', '1:1', 'a comment starts with //'],
  ['a /* note */', '1:3', 'a comment starts with //'],
  ['/* note */', '1:1', 'a comment starts with //'],
  ['f(‘a’)', '1:3', "write a straight '"],
  ['f(“a”)', '1:3', 'write a straight "'],
  ['a\u200b', '1:2', 'unexpected invisible character U+200B'],
  ["f('a)\n|g()", '1:3', "this string is never closed; add ' at its end"],
  ["f('c:\\')", '1:3', "(\\' does not close it)"],
  ["f('a)\n.g('b')", '1:3', "ends in the middle of other text, at line 2, column 4; add the missing '"],
  ["f('it's')", '1:3', "write \\' for a ' inside it"],
  ["'''a''", '1:1', "add ''' at its end"],
  ['f("a)', '1:3', 'this reference is never closed'],
  ['f(/a)', '1:3', 'this regex is never closed'],
  ['f(/a/i)', '1:3', 'flags go at the start'],
  ['var r = /(a)\\1/', '1:9', 'invalid regex'],
  ['f(lambda: a =~ //)\n', '2:1', 'an empty regex is written /(?:)/'],
  [
    'a|f(lambda: (b > 1)\n|g()',
    '1:4',
    'this "(" is never closed: expected "," or ")", found "|" at line 2, column 1',
  ],
  ["var l = ['a'", '1:9', 'this "[" is never closed'],
  ['f())', '1:4', 'found ")"; it closes nothing'],
  ["f('a' 'b')", '1:7', `expected "," or ")", found the string 'b'`],
  ['f(lambda: "a" > )', '1:17', 'expected a value after ">", found ")"'],
  ['var n = +1', '1:9', 'a positive number has no sign'],
  ['var n =', '1:8', 'expected a value after "=", found the end of the text'],
  ['var n flaot', '1:7', 'did you mean float?'],
  ['var n number', '1:7', 'unknown type number: expected "=" or one of int, float, bool'],
  ['var n int = 1', '1:11', 'a var has a type or a value, not both'],
  ['var AND = 1', '1:5', 'expected a name after "var", found "AND"'],
  ['n = 1', '1:1', 'write var n = ...'],
  ['dbrp telegraf.autogen', '1:6', 'write dbrp "database"."policy"'],
  ['dbrp "telegraf"', '1:16', 'expected "." and a retention policy'],
  ['|from()', '1:1', 'a chain starts at stream, batch or a var'],
  ['stream|from', '1:8', 'write |from()'],
  ['stream|', '1:8', 'expected a name after "|"'],
  ['["a"]', '1:2', 'a string has single quotes'],
  ['[1]', '1:2', 'expected a string, a var or * in the list, found the int 1'],
  ['f(lambda: g(lambda: a))', '1:13', 'expected a value after "(", found "lambda:"'],
])('refuses %j at %s', (source, place, reason) => {
  const [line, column] = place.split(':').map(Number);
  expect(() => parseScript(source)).toThrow(
    expect.objectContaining({ line, column, reason: expect.stringContaining(reason) }),
  );
});

test.each([
  ['', 'expected a value, found the end of the text'],
  [
    '"a" >',
    'line 1, column 6: expected a value after ">", found the end of the text\n  1 | "a" >\n    |      ^',
  ],
  ['"a" "b"', 'expected an operator or the end of the expression, found the reference "b"'],
  ['lambda: "a"', 'give the expression without lambda:'],
])('refuses the lambda body %j', (source, message) => {
  expect(() => parseLambdaBody(source)).toThrow(message);
});

describe('deep input', () => {
  test.each([
    ['(', ')'],
    ['f(', ')'],
    ['a|f(', ')'],
    ['-', ''],
    ['a OR b AND c == d < (', ')'],
  ])('%s nests up to the limit', (open, close) => {
    const nested = (levels: number) => `${open.repeat(levels)}x${close.repeat(levels)}`;
    expect(formatScript(nested(CEILINGS.nesting))).toContain('x');
    expect(() => parseScript(nested(CEILINGS.nesting + 1))).toThrow('nested more than 200 levels deep');
    expect(() => parseScript(nested(10_000))).toThrow(ScriptError);
  });

  const run = (operands: number) => Array(operands).fill('a').join(' OR ');

  test('a run of operators has a limit', () => {
    expect(formatScript(run(MAX_DEPTH))).toBe(`${run(MAX_DEPTH)}\n`);
    expect(() => parseScript(run(MAX_DEPTH + 1))).toThrow('more than 1000 operations deep');
  });

  test('depth adds up through parentheses, calls and chains', () => {
    expect(() => parseScript(`(${run(600)}) OR ${run(600)}`)).toThrow('operations deep');
    expect(() => parseScript(`a|f(lambda: ${run(MAX_DEPTH - 2)})`)).toThrow('operations deep');
  });

  test('a long chain is not deep', () => {
    expect(parseScript(`a${'|f()'.repeat(5000)}`).statements).toHaveProperty('0.links.length', 5000);
  });
});
