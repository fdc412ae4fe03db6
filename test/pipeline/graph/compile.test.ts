import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createCatalog } from '../../../pipeline/catalog.js';
import { formatDot } from '../../../pipeline/graph/dot.js';
import { taskVar } from '../../../pipeline/graph/task-vars.js';
import { ScriptError } from '../../../pipeline/text/script-error.js';
import { handlers } from '../../../server/handlers/list.js';
import { syntaxOf } from '../../../server/handlers/syntax.js';
import { testCases, testRefusals } from '../../support/node-cases.js';
import { compile } from '../../support/rig.js';

const catalog = createCatalog({ handlers: handlers.map(syntaxOf) });

test('an error shows the line, the column, an excerpt with a caret, and the near miss', () => {
  expect(() => compile('stream\n  |from()\n  |window()\n    .perod(10s)')).toThrow(
    [
      'line 4, column 6: |window() has no property .perod; did you mean .period?',
      '  4 |     .perod(10s)',
      '    |      ^',
    ].join('\n'),
  );
});

testRefusals(
  [
    ['stream|from()|windw()', 'did you mean |window?'],
    ['stream|from()|alert().critical(lambda: TRUE)', 'did you mean .crit?'],
    ['stream|from()|measurement(1)', 'write .measurement() instead of |measurement()'],
    ['stream|from().window()', 'write |window() instead of .window()'],
    ['stream|from()@log()', 'write |log() instead of @log()'],
    ['stream|from()@smooth()', 'names no user-defined function @smooth()'],
    ['stream|window().period(1s)', 'put |from() between them'],
    ['stream|from()|log()|from()', 'can only follow stream or from'],
    ['stream|from()|influxDBOut()|log()', 'passes nothing on'],
    ['stream|from()|window().period(10)', 'give it a unit, as in 10s'],
    ['stream|from()|window().period()', 'lacks a duration'],
    ['stream|from()|window().period(1s, 2s)', 'too many arguments'],
    ['stream|from()|window().period(1s).align', 'needs parentheses'],
    ['stream|from().measurement("cpu")', "write a string as 'cpu'"],
    ['stream|from()|where(TRUE)', "begin it with 'lambda:'"],
    ['stream|from()|where(lambda: 1 + 1)', 'needs a lambda that gives bool'],
    ['stream|from()|where(lambda: idle > 1)', 'a field or tag is written "idle"'],
    ['var limit = 1\nstream|from()|where(lambda: "a" > limt)', 'did you mean limit?'],
    ["stream|from()|alert().header('a', 'b')", 'must follow .post()'],
    ["stream|from()|alert().log('relative.log')", 'needs an absolute path'],
    ['stream|from()|alert().post()', 'needs a URL or an endpoint'],
    ["stream|from()|alert().message('{{ .ID')", 'has a bad template'],
    ['stream|from()|alert().flapping(0.5, 1.5)', 'at most 1.0'],
    ['var a = 1\nvar a = 2', 'already declared'],
    ['var time = 1', 'the name time is taken'],
    ['var a = 1\na|log()', 'must follow a node'],
    ['var s = stream|from()\nbatch', 'not both'],
    ['var a = 1', 'no chain that starts at stream or batch'],
    ['var limit float\nstream|from()', 'the task must give it a float'],
  ],
  { catalog },
);

test('a task has a bounded number of nodes', () => {
  expect(() => compile('stream|from() '.repeat(1000))).toThrow('at most 1000 nodes');
});

test('nodes are numbered as Kapacitor numbers them', () => {
  const script = `var a = stream|from()\nvar b = stream|from()\na|join(b).as('a', 'b')|groupBy('x')|httpOut('o')`;
  const edges = [
    'stream0 -> from1',
    'stream0 -> from2',
    'from1 -> join4',
    'from2 -> join4',
    'join4 -> groupby5',
    'groupby5 -> http_out6',
  ];
  expect(formatDot('t', compile(script))).toBe(`digraph t {\n${edges.map((edge) => `${edge};\n`).join('')}}`);
});

describe('task vars', () => {
  testCases({
    'a lambda may name an earlier var': {
      script: 'var limit = 5\nvar keep lambda\nstream|from()|where(keep)',
      vars: { keep: { type: 'lambda', value: '"v" > limit' } },
      input: ['m v=5 1', 'm v=6 2'],
      output: ['m v=6 2'],
    },
    'constructor is a name like any other': {
      script:
        "var constructor = 1\nvar toString = int(3.5)\nstream|from()|eval(lambda: constructor + toString).as('n')",
      vars: { constructor: { type: 'int', value: 10 } },
      input: ['m v=1 1'],
      output: ['m n=13i 1'],
    },
  });

  test.each([
    { type: 'int', value: 2.5 },
    { type: 'int', value: '2' },
    { type: 'int', value: 2n ** 63n },
    { type: 'duration', value: 'soon' },
    { type: 'regex', value: '(' },
    { type: 'lambda', value: '"a" >' },
    { type: 'list', value: [{ type: 'int', value: 1 }] },
    { type: 'number', value: 1 },
  ])('$type $value is refused', (given) => {
    expect(taskVar.safeParse(given).success).toBe(false);
  });
});

test('a mutated script compiles or gives a script error, never another exception', () => {
  const scripts = [...catalog.nodes.values()].map(({ example }) => example.script);
  const tokensOf = (script: string) => script.match(/\w+|'[^']*'|\s+|./gs) ?? [];
  const token = fc.constantFrom(...new Set(scripts.flatMap(tokensOf)));
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.array(token, { maxLength: 2 })), {
    minLength: 1,
    maxLength: 3,
  });
  const property = fc.property(fc.constantFrom(...scripts), edits, (script, changes) => {
    const tokens = tokensOf(script);
    for (const [at, removed, added] of changes) tokens.splice(at % tokens.length, removed, ...added);
    try {
      expect(compile(tokens.join(''), { catalog }).nodes.length).toBeGreaterThan(0);
    } catch (error) {
      expect(error).toBeInstanceOf(ScriptError);
      expect((error as ScriptError).excerpt).toContain('^');
    }
  });
  fc.assert(property, { numRuns: 2000 });
});
