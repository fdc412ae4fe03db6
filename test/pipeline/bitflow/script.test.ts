import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Registry } from '../../../pipeline/bitflow/registry.js';
import { compileScript } from '../../../pipeline/bitflow/script/compile.js';
import { describeEndpoint, outputFormat, readSink } from '../../../pipeline/bitflow/script/endpoint.js';
import { parse } from '../../../pipeline/bitflow/script/parser.js';
import { scan } from '../../../pipeline/bitflow/script/scanner.js';
import { ScriptError } from '../../../pipeline/text/script-error.js';

const registry = new Registry();
const treeOf = (script: string) =>
  JSON.stringify(parse(script), (key, value) => (key === 'at' ? undefined : value));

test.each([
  ['pca-model.bin - :5555 tcp+csv://h:1 *', ['pca-model.bin', '-', ':5555', 'tcp+csv://h:1', '*']],
  ['a->b-->c', ['a', '->', 'b-', '->', 'c']],
  [`'avg'("window"=3)`, ['avg', '(', 'window', '=', '3', ')']],
  ['`my "special" avg`()', ['my "special" avg', '(', ')']],
  ['\uFEFFa#b #c d\r\n"" "x\\\ny"', ['a#b', '#c d', '', 'x\\\ny']],
])('scans %s', (script, texts) => {
  expect(scan(script).map(({ text }) => text)).toEqual([...texts, '']);
});

test.each([
  ['"avg"()', 'avg()'],
  ["'avg'()", 'avg()'],
  [
    `'store_pca_model'("precision"=\`0.99\`, \`file\`="pca-model.bin")`,
    'store_pca_model(precision = 0.99, file = pca-model.bin)',
  ],
  ['x; y;', '{ x; y }'],
  ['x -> [a()] { b(); c() } [d()]', 'x -> { a()->b()->d(); a()->c()->d() }'],
  ['x -> { a(); b() } [s()] { c(); d(); e() }', 'x -> { a()->s()->c(); b()->s()->d(); s()->e() }'],
  ['[s()] { a.csv -> b(); c.csv }', '{ a.csv -> s() -> b(); c.csv -> s() }'],
  ['[x -> a()] -> [b()] [c()]', 'x -> a() -> b() -> c()'],
  [
    'x -> f() { a -> p(); b -> q() } { b -> r(); c -> s() }',
    'x -> f() { a -> p(); b -> q() -> r(); c -> s() }',
  ],
  ['x[] -> avg(a=1,)[cpu=2, on=[a]] -> y[m={a=1}]', 'x -> avg(a=1) -> y'],
])('%s is %s', (script, same) => {
  expect(treeOf(script)).toBe(treeOf(same));
});

test('a word is a source, a sink or a key by its place', () => {
  expect(parse("'/home/data (final).csv'")).toMatchObject([{ kind: 'input' }]);
  expect(parse('a -> { b -> c() } -> f() { k l -> m; n }')).toMatchObject([
    { kind: 'input' },
    { chains: [[{ kind: 'output' }, { kind: 'step' }]] },
    { branches: [{ keys: [{ text: 'k' }, { text: 'l' }] }, { keys: [], chain: [{ kind: 'output' }] }] },
  ]);
});

test.each([
  ['/home/inputfile.csv', 'file:///home/inputfile.csv', 'csv'],
  ['x.bin', 'file://x.bin', 'bin'],
  ['192.160.0.55:4444', 'tcp://192.160.0.55:4444', 'bin'],
  ['[::1]:80', 'tcp://[::1]:80', 'bin'],
  [':5555', 'listen://:5555', 'bin'],
  ['-', 'std://-', 'text'],
  ['tcp://localhost:5555', 'tcp://localhost:5555', 'bin'],
  ['tcp://5555', 'tcp://5555', 'bin'],
  ['file://h:1', 'file://h:1', 'csv'],
  ['C:\\data\\a.csv', 'file://C:\\data\\a.csv', 'csv'],
  ['listen+csv://10.0.0.1:4444', 'listen+csv://10.0.0.1:4444', 'csv'],
  ['bin+file://x.dat', 'file+bin://x.dat', 'bin'],
  ['csv://-', 'std+csv://-', 'csv'],
  ['farad://me:secret@h:9092/db', 'farad://h:9092/db', 'csv'],
])('the endpoint %s is %s', (text, described, format) => {
  const endpoint = readSink({ text, at: { line: 1, column: 1 } });
  expect([describeEndpoint(endpoint), outputFormat(endpoint)]).toEqual([described, format]);
});

test.each([
  [' # nothing', 'column 11: the script is empty'],
  ['a -> {}', 'column 7: expected a step'],
  ['a ->', 'found the end of the script'],
  ['a\n -> "b', 'line 2, column 5: the quote " is never closed'],
  ['a avg()', "column 3: expected '->'"],
  ['a -> b c', 'a sink is one word'],
  ['a -> avgg()', 'unknown step avgg; did you mean avg?'],
  ['a -> constructor()', 'unknown step constructor'],
  ['a -> avg(windw=1)', 'no parameter windw; did you mean window?'],
  ['a -> noop(__proto__=1)', 'it takes none'],
  ['a -> avg(window=1, window=2)', 'given twice'],
  ['a -> avg(window=-1)', "not '-1'"],
  ['a -> pick()', 'needs the parameter percent'],
  ['a -> pick(percent=50)', 'expected 0 to 1'],
  ['a -> head(num=1.5)', 'expected an integer'],
  ['a -> head(num=[1])', 'not a list'],
  ['a -> head(num=1, close=yes)', 'expected true or false'],
  ['a -> include(m="(")', 'invalid regex'],
  ['a -> rename("("=x)', 'invalid regex'],
  ['a -> rename()', 'expected a regex'],
  ['a -> filter()', 'expected expr'],
  ['a -> filter(expr="1 +")', 'expected a value'],
  [`a -> filter(expr='set("a", 1)')`, 'unknown function set'],
  [`a -> filter(expr='tag()')`, 'tag takes 1 argument'],
  [`a -> filter(expr='"a" =~ "("')`, 'invalid regex'],
  ['a -> rr()', 'needs branches'],
  ['a -> rr() { 0 -> noop() }', 'expected a weight'],
  ['a -> avg() { noop() }', 'is no fork'],
  ['a -> fork_tag(tag=t) { a -> noop(); a -> noop() }', "column 37: fork_tag: the key 'a' is given twice"],
  ['a -> fork_tag(tag=t, regex=true) { "(" -> noop() }', 'invalid regex'],
  ['a -> batch() { noop() }', 'only batch steps'],
  ['a -> batch() { sort(); sum() }', 'one chain'],
  ['a -> batch(flush-num-samples=1, flush-time-diff=1s)', 'do not go together'],
  ['""', 'cannot be empty'],
  ['://x', 'before ://'],
  ['csv://', 'after ://'],
  ['ftp://x', "'ftp' is no transport"],
  ['csv+bin://x', 'one format'],
  ['tcp+file://x', 'one transport'],
  ['text://-', 'cannot be read'],
  ['a -> csv+empty://x', 'takes no format'],
  ['std://x', 'expected std://-'],
  ['box://-', 'only a sink'],
  ['a -> h:70000', 'a port up to'],
  ['a -> farad://h:1', 'DATABASE'],
  ['a.csv h:1', 'share one transport'],
  ['a.csv csv://b', 'cannot name a format'],
  [':1 :2', 'one of several'],
  ['{'.repeat(500), 'nested more than'],
  [`a -> ${'['.repeat(40)}noop()${']{b;c}'.repeat(40)}`, 'more than 1000 parts'],
])('refuses %s', (script, reason) => {
  expect(() => compileScript(script, registry)).toThrow(reason);
});

test('any tokens give a graph or a script error', () => {
  const token = fc.constantFrom(
    ...'a - -> -> ; { } [ ] ( ) = , 1 avg() rr() sort() batch() fork_tag(tag=a)'.split(' '),
  );
  fc.assert(
    fc.property(fc.array(token, { maxLength: 12 }), (tokens) => {
      try {
        expect(compileScript(tokens.join(' '), registry).nodes.length).toBeGreaterThan(1);
      } catch (error) {
        expect(error).toBeInstanceOf(ScriptError);
      }
    }),
    { numRuns: 1000 },
  );
});
