// Steps that choose, name and order the metrics.
import { replaceMatches } from '../../lambda/functions/replace.js';
import { compileRegex } from '../../lambda/regex.js';
import { memoizeRepeating } from '../../memo.js';
import { Names } from '../../model/names.js';
import { compareBytes } from '../../text/order.js';
import { defineStep, type Step, type StepContext, type StepDeclaration } from '../declaration.js';
import { compileExpression } from '../expression/compile.js';
import { ALL_FUNCTIONS } from '../expression/functions.js';
import { p } from '../params.js';
import { Header, type Sample } from '../sample.js';
import { example, HEADER } from './examples.js';

/** An output metric's name, and the input column that it has its value from. -1 gives 0. */
type Column = readonly [name: string, from: number];

const ONLY_CPU = ['time,tags,cpu', '1,host=a,1', '2,host=b,3', '5,host=a,2'];
const SWAPPED = ['1,host=a,10,1', '2,host=b,40,3', '5,host=a,70,2'];

function rearranging({ emit }: StepContext, arrange: (header: Header) => readonly Column[]): Step {
  const planFor = memoizeRepeating((input: Header) => {
    const columns = arrange(input);
    return { header: Header.of(columns.map(([name]) => name)), sources: columns.map(([, from]) => from) };
  });
  return {
    sample(sample) {
      const { header, sources } = planFor(sample.header);
      const values = sources.map((from) => sample.values[from] ?? 0);
      emit(sample.withMetrics(header, values));
    },
  };
}

function columnsOf({ names }: Header): Column[] {
  return names.map((name, column) => [name, column]);
}

function nameFilter(name: 'include' | 'exclude', doc: string, pattern: string): StepDeclaration {
  return defineStep({
    name,
    doc,
    params: { m: p.regex('It may match anywhere in the name.') },
    example: example(`${name}(m=${pattern})`, ...ONLY_CPU),
    fusesAs: () => 'names',
    start(_, context, calls) {
      const includes = calls.filter(({ declaration }) => declaration.name === 'include');
      const excludes = calls.filter(({ declaration }) => declaration.name === 'exclude');
      const isIn = (list: typeof calls, metric: string): boolean =>
        list.some(({ settings }) => settings.m.test(metric));
      const stays = ([metric]: Column): boolean =>
        !isIn(excludes, metric) && (includes.length === 0 || isIn(includes, metric));
      return rearranging(context, (header) => columnsOf(header).filter(stays));
    },
  });
}

const rename = defineStep({
  name: 'rename',
  doc: 'Replaces matches in the names of the metrics, and sorts the metrics by their new names.',
  params: {},
  anyParams: { doc: 'A regex and its replacement, in which `$1` is a group.', mapName: 'metrics' },
  example: example(`rename('^c(.*)' = 'the_c$1')`, 'time,tags,mem,the_cpu', ...SWAPPED),
  check({ pairs }) {
    for (const pattern of pairs.keys()) compileRegex(pattern);
    return pairs.size > 0 ? undefined : 'expected a regex and its replacement';
  },
  start: ({ pairs }, context) =>
    rearranging(context, (header) =>
      columnsOf(header)
        .map(([name, from]): Column => [[...pairs].reduce(replaced, name), from])
        .sort(([a], [b]) => compareBytes(a, b)),
    ),
});

function replaced(name: string, [pattern, replacement]: [string, string]): string {
  const result = replaceMatches(compileRegex(pattern), name, replacement);
  if (result === undefined) throw new Error('the new name is too long');
  return result;
}

const remap = defineStep({
  name: 'remap',
  doc: 'Gives exactly the listed metrics, in that order. Absent ones are left out, with a warning.',
  params: { header: p.list('Their names.') },
  example: example('remap(header=[mem, cpu])', 'time,tags,mem,cpu', ...SWAPPED),
  start: ({ header: names }, context) =>
    rearranging(context, (header) => {
      const columns = names.map((name): Column => [name, header.columnOf(name)]);
      for (const [name, from] of columns) if (from < 0) context.log('warn', `there is no metric ${name}`);
      return columns.filter(([, from]) => from >= 0);
    }),
});

const strip = defineStep({
  name: 'strip',
  doc: 'Removes all metrics.',
  params: {},
  example: example('strip()', 'time,tags', '1,host=a', '2,host=b', '5,host=a'),
  start: (_, context) => rearranging(context, () => []),
});

const mergeHeaders = defineStep({
  name: 'merge_headers',
  doc: 'Holds all samples until the end, then gives each all the metrics, sorted, with 0 for absent ones.',
  params: {},
  example: example(
    'rr() { include(m=mem); include(m=cpu) } -> merge_headers()',
    HEADER,
    '1,host=a,0,10',
    '2,host=b,3,0',
    '5,host=a,0,70',
  ),
  start(_, context) {
    const held: Sample[] = [];
    return {
      sample: (sample) => held.push(sample),
      finish() {
        const headers = new Set(held.map(({ header }) => header));
        const all = Names.of([...headers].flatMap(({ names }) => names)).list;
        const widen = rearranging(context, (header) => all.map((name) => [name, header.columnOf(name)]));
        for (const sample of held.splice(0)) widen.sample(sample);
      },
    };
  },
});

const action = p.single('expression', 'an expression', (text) => compileExpression(text, ALL_FUNCTIONS));

const evaluate = defineStep({
  name: 'do',
  doc: 'Evaluates an expression, which may call set("metric", x) and set_tag("key", "value").',
  params: { expr: action('Its result is not used.') },
  example: example(
    `do(expr='set("sum", cpu + mem)')`,
    `${HEADER},sum`,
    '1,host=a,1,10,11',
    '2,host=b,3,40,43',
    '5,host=a,2,70,72',
  ),
  start({ expr }, { emit, clock }) {
    let seen = 0;
    return {
      sample(sample) {
        const scope = { sample, seen: seen++, clock };
        expr(scope);
        emit(scope.sample);
      },
    };
  },
});

export const metricSteps = [
  nameFilter('include', 'Keeps the metrics whose names match. Of several in a row, any may match.', 'cpu'),
  nameFilter('exclude', 'Removes the metrics whose names match.', '^m'),
  rename,
  remap,
  strip,
  mergeHeaders,
  evaluate,
];
