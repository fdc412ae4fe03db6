// Steps that let some samples through.
import type { Time } from '../../model/time.js';
import { Queue } from '../../queue.js';
import { defineStep, type Step, type StepContext } from '../declaration.js';
import { compileExpression } from '../expression/compile.js';
import { READING_FUNCTIONS } from '../expression/functions.js';
import { asBoolean } from '../expression/values.js';
import { p } from '../params.js';
import type { Sample } from '../sample.js';
import { example, FIRST, HEADER, SECOND, THIRD } from './examples.js';

/** `seen` counts the samples before this one. */
function keeping({ emit }: StepContext, keeps: (sample: Sample, seen: number) => boolean): Step {
  let seen = 0;
  return {
    sample(sample) {
      if (keeps(sample, seen++)) emit(sample);
    },
  };
}

const noop = defineStep({
  name: 'noop',
  doc: 'Passes every sample on.',
  params: {},
  example: example('noop()', HEADER, FIRST, SECOND, THIRD),
  start: (_, { emit }) => ({ sample: emit }),
});

const drop = defineStep({
  name: 'drop',
  doc: 'Passes nothing on.',
  params: {},
  example: example('drop()'),
  start: (_, context) => keeping(context, () => false),
});

const condition = p.single('expression', 'an expression', (text) =>
  compileExpression(text, READING_FUNCTIONS),
);

const filter = defineStep({
  name: 'filter',
  doc: 'Keeps the samples that have the given tags, and for which the expression is true.',
  params: { expr: condition('It must give true or false.').optional() },
  anyParams: { doc: 'A tag, and the value that it must have.' },
  example: example(`filter(host=a, expr='cpu > 1')`, HEADER, THIRD),
  check: ({ expr, pairs }) => (expr || pairs.size > 0 ? undefined : 'expected expr, or a tag and its value'),
  start({ expr, pairs }, context) {
    const wanted = [...pairs];
    return keeping(context, (sample, seen) => {
      if (!wanted.every(([key, value]) => sample.tag(key) === value)) return false;
      return !expr || asBoolean(expr({ sample, seen, clock: context.clock }));
    });
  },
});

const pick = defineStep({
  name: 'pick',
  doc: 'Keeps a share of the samples, evenly spread.',
  params: {
    percent: p.float('The share, from 0 to 1.').where((share) => share >= 0 && share <= 1, '0 to 1'),
  },
  example: example('pick(percent=0.5)', HEADER, THIRD),
  start({ percent }, context) {
    let counter = 0;
    return keeping(context, () => {
      counter += percent;
      if (counter <= 1) return false;
      counter -= 1;
      return true;
    });
  },
});

const head = defineStep({
  name: 'head',
  doc: 'Keeps the first samples.',
  params: { num: p.count('How many.'), close: p.bool('The next sample ends the run.').default(false) },
  example: example('head(num=2)', HEADER, FIRST, SECOND),
  start: ({ num, close }, context) =>
    keeping(context, (_, seen) => {
      if (close && seen === num) context.world.stop();
      return seen < num;
    }),
});

const skip = defineStep({
  name: 'skip',
  doc: 'Drops the first samples.',
  params: { num: p.count('How many.') },
  example: example('skip(num=2)', HEADER, THIRD),
  start: ({ num }, context) => keeping(context, (_, seen) => seen >= num),
});

const tail = defineStep({
  name: 'tail',
  doc: 'Emits the last samples, at the end of the stream.',
  params: { num: p.count('How many.') },
  example: example('tail(num=2)', HEADER, SECOND, THIRD),
  start({ num }, { emit }) {
    const last = new Queue<Sample>();
    return {
      sample(sample) {
        last.push(sample);
        if (last.size > num) last.shift();
      },
      finish() {
        for (const sample of last.toArray()) emit(sample);
      },
    };
  },
});

const dropInvalid = defineStep({
  name: 'drop-invalid',
  doc: 'Drops the samples that have NaN or an infinity.',
  params: {},
  example: example(
    `do(expr='set("cpu", 1 / (cpu - 1))') -> drop-invalid()`,
    HEADER,
    '2,host=b,0.5,40',
    '5,host=a,1,70',
  ),
  start: (_, context) => keeping(context, ({ values }) => values.every(Number.isFinite)),
});

const filterDuplicates = defineStep({
  name: 'filter-duplicate-timestamps',
  doc: 'Keeps the first sample, and then those that come long enough after the last one kept.',
  params: { interval: p.span('The gap must be longer than this.') },
  example: example('filter-duplicate-timestamps(interval=1s)', HEADER, FIRST, THIRD),
  start({ interval }, context) {
    let last: Time | undefined;
    return keeping(context, ({ time }) => {
      if (last && time.since(last) <= interval) return false;
      last = time;
      return true;
    });
  },
});

export const selectionSteps = [noop, drop, filter, pick, head, skip, tail, dropInvalid, filterDuplicates];
