import { memoizeRepeating } from '../../memo.js';
import { parseGoDuration } from '../../model/duration.js';
import { defineStep, type Step, type StepContext, type StepDeclaration } from '../declaration.js';
import { p, parseInteger, type ValuesOf } from '../params.js';
import { Header } from '../sample.js';
import { example } from './examples.js';
import { type Combine, SlidingWindow, type WindowLimits } from './window.js';

interface Aggregate {
  readonly name: string;
  readonly doc: string;
  readonly combine: Combine;
  result(window: SlidingWindow, newest: number): number;
  /** The example's rows. */
  readonly shown: readonly string[];
}

const AGGREGATES: readonly Aggregate[] = [
  {
    name: 'avg',
    doc: 'its mean',
    combine: (older, newer) => older + newer,
    result: ({ combined, count }) => combined / count,
    shown: ['1,host=a,1,1,10,10', '2,host=b,3,2,40,25', '5,host=a,2,2.5,70,55'],
  },
  {
    name: 'slope',
    doc: 'its newest minus its oldest value',
    combine: (older) => older,
    result: ({ combined, count }, newest) => (count === 1 ? 0 : newest - combined),
    shown: ['1,host=a,1,0,10,0', '2,host=b,3,2,40,30', '5,host=a,2,-1,70,30'],
  },
  {
    name: 'max',
    doc: 'its largest value',
    combine: Math.max,
    result: ({ combined }) => combined,
    shown: ['1,host=a,1,1,10,10', '2,host=b,3,3,40,40', '5,host=a,2,3,70,70'],
  },
  {
    name: 'min',
    doc: 'its smallest value',
    combine: Math.min,
    result: ({ combined }) => combined,
    shown: ['1,host=a,1,1,10,10', '2,host=b,3,1,40,10', '5,host=a,2,2,70,40'],
  },
];

function parseWindow(text: string): WindowLimits | undefined {
  const size = parseInteger(text);
  const duration = size === undefined ? parseGoDuration(text) : 0;
  return duration === undefined || text.startsWith('-') ? undefined : { size: size ?? 0, duration };
}

const windowParam = p.single('integer or duration', 'a count or a duration of 0 or more', parseWindow);

const params = {
  window: windowParam('How many values, or how long a time. By default, the whole stream.').optional(),
  windowSize: p.count('How many values; 0 is unlimited.').optional(),
  windowDuration: p.span('How long a time; 0 is unlimited.').optional(),
  useCurrentTime: p.bool("Ages values by the clock, not by the sample's time.").default(false),
};

function limitsOf({ window, windowSize, windowDuration }: ValuesOf<typeof params>): WindowLimits {
  return { size: windowSize ?? window?.size ?? 0, duration: windowDuration ?? window?.duration ?? 0 };
}

export const aggregateSteps: StepDeclaration[] = AGGREGATES.map(({ name, doc, shown }) =>
  defineStep({
    name,
    doc: `After each metric, inserts METRIC_${name}: ${doc} over a sliding window.`,
    params,
    example: example(`${name}(window=2)`, `time,tags,cpu,cpu_${name},mem,mem_${name}`, ...shown),
    check({ window, windowSize, windowDuration }) {
      if (window?.size && windowSize !== undefined) return 'give window or windowSize, not both';
      return window?.duration && windowDuration !== undefined
        ? 'give window or windowDuration, not both'
        : undefined;
    },
    fusesAs(settings) {
      const { size, duration } = limitsOf(settings);
      return `aggregate ${size} ${duration} ${settings.useCurrentTime}`;
    },
    start(settings, context, calls) {
      const fused = calls.flatMap(({ declaration }) =>
        AGGREGATES.filter((each) => each.name === declaration.name),
      );
      return aggregating(fused, limitsOf(settings), settings.useCurrentTime, context);
    },
  }),
);

function aggregating(
  aggregates: readonly Aggregate[],
  limits: WindowLimits,
  usesClock: boolean,
  { emit, clock }: StepContext,
): Step {
  const windowsByMetric = new Map<string, SlidingWindow[]>();
  const planFor = memoizeRepeating(({ names }: Header) => {
    const repeats = new Map<string, number>();
    const windows = names.flatMap((name) => {
      // Columns of one name each have their own windows.
      repeats.set(name, (repeats.get(name) ?? 0) + 1);
      const key = `${repeats.get(name)} ${name}`;
      const own =
        windowsByMetric.get(key) ?? aggregates.map(({ combine }) => new SlidingWindow(combine, limits));
      windowsByMetric.set(key, own);
      return own;
    });
    const widened = names.flatMap((name) => [name, ...aggregates.map((each) => `${name}_${each.name}`)]);
    return { header: Header.of(widened), windows };
  });
  return {
    sample(sample) {
      const { header, windows } = planFor(sample.header);
      const now = usesClock ? clock.now() : sample.time;
      const values: number[] = [];
      let index = 0;
      for (const value of sample.values) {
        values.push(value);
        for (const aggregate of aggregates) {
          const window = windows[index++] as SlidingWindow;
          window.add(value, sample.time, now);
          values.push(window.count === 0 ? 0 : aggregate.result(window, value));
        }
      }
      emit(sample.withMetrics(header, values));
    },
  };
}
