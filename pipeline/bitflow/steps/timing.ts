import { defineStep } from '../declaration.js';
import { p } from '../params.js';
import type { Sample } from '../sample.js';
import { EXAMPLE_INPUT, example, HEADER } from './examples.js';

const setTime = defineStep({
  name: 'set_time',
  doc: "Replaces each sample's time by the clock's.",
  params: {},
  example: example('head(num=1) -> set_time()', HEADER, '0,host=a,1,10'),
  start: (_, { emit, clock }) => ({ sample: (sample) => emit(sample.withTime(clock.now())) }),
});

const sleep = defineStep({
  name: 'sleep',
  doc: 'Waits before passing a sample on, and holds up its source meanwhile.',
  params: {
    time: p.span("How long. By default, the gap to the previous sample's time.").optional(),
    onChangedTag: p.string("Waits only if this tag differs from the previous sample's.").optional(),
  },
  example: example('sleep(time=1ms)', ...EXAMPLE_INPUT),
  start({ time, onChangedTag }, { emit, hold, world }) {
    let previous: Sample | undefined;
    return {
      sample(sample) {
        const isDue =
          onChangedTag === undefined || sample.tag(onChangedTag) !== (previous ?? sample).tag(onChangedTag);
        const delay = time ?? sample.time.since((previous ?? sample).time);
        previous = sample;
        if (isDue && delay > 0) hold(world.sleep(delay));
        emit(sample);
      },
    };
  },
});

const decouple = defineStep({
  name: 'decouple',
  doc: 'Inserts a queue, so that the source reads on while the steps after it wait.',
  params: { buf: p.count('How many samples it holds.') },
  example: example('decouple(buf=100)', ...EXAMPLE_INPUT),
  start({ buf }, { emit, hold, newStrand }) {
    const queue = newStrand();
    return {
      sample(sample) {
        queue.run(() => emit(sample));
        if (queue.backlog >= buf) hold(queue.whenIdle());
      },
      finish: () => hold(queue.whenIdle()),
    };
  },
});

export const timingSteps = [setTime, sleep, decouple];
