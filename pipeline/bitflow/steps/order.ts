import { compareBytes } from '../../text/order.js';
import { defineBatchStep } from '../declaration.js';
import { p } from '../params.js';
import type { Sample } from '../sample.js';
import { EXAMPLE_INPUT, example, FIRST, HEADER, SECOND, THIRD } from './examples.js';

const sort = defineBatchStep({
  name: 'sort',
  doc: 'Sorts a batch by some tags, and then by time.',
  params: { tags: p.list('Their values are compared as text.').optional() },
  example: example('sort(tags=host)', HEADER, FIRST, THIRD, SECOND),
  start({ tags = [] }) {
    const compare = (a: Sample, b: Sample): number => {
      const differing = tags.find((tag) => a.tag(tag) !== b.tag(tag));
      return differing === undefined
        ? a.time.compare(b.time)
        : compareBytes(a.tag(differing), b.tag(differing));
    };
    return (samples) => samples.toSorted(compare);
  },
});

const shuffle = defineBatchStep({
  name: 'shuffle',
  doc: 'Puts a batch into a random order.',
  params: {},
  example: example('shuffle() -> sort()', ...EXAMPLE_INPUT),
  start: () => (samples) =>
    samples
      .map((sample) => ({ sample, rank: Math.random() }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ sample }) => sample),
});

export const orderSteps = [sort, shuffle];
