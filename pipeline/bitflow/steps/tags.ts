import { memoizeRepeating } from '../../memo.js';
import type { Series } from '../../model/series.js';
import type { Time } from '../../model/time.js';
import { compareBytes } from '../../text/order.js';
import { defineStep } from '../declaration.js';
import { p, parseNumber } from '../params.js';
import { Header, type Sample, seriesOf } from '../sample.js';
import { expandTemplate } from '../tag-template.js';
import { example, HEADER } from './examples.js';

const setTags = defineStep({
  name: 'tags',
  aliases: ['tag'],
  doc: 'Sets tags.',
  params: {},
  anyParams: { doc: 'A tag, and a tag template for its value.', mapName: 'tags' },
  example: example(`head(num=1) -> tags(dc=eu, id="eu-\${host}")`, HEADER, '1,dc=eu host=a id=eu-a,1,10'),
  start({ pairs }, { emit, world }) {
    const tagged = memoizeRepeating(({ tags }: Series) =>
      seriesOf(
        tags.with([...pairs].map(([key, text]) => [key, expandTemplate(text, tags, world.environment)])),
      ),
    );
    return { sample: (sample) => emit(sample.withSeries(tagged(sample.series))) };
  },
});

const parseTags = defineStep({
  name: 'parse_tags',
  doc: 'Appends metrics, sorted by name, with the numbers in tags. A missing tag gives 0.',
  params: {},
  anyParams: { doc: 'A new metric, and the tag that has its value.', mapName: 'tags' },
  example: example(
    'head(num=1) -> tags(n=4) -> parse_tags(cores=n)',
    `${HEADER},cores`,
    '1,host=a n=4,1,10,4',
  ),
  start({ pairs }, { emit }) {
    const sorted = [...pairs].sort(([a], [b]) => compareBytes(a, b));
    const widened = memoizeRepeating(({ names }: Header) =>
      Header.of([...names, ...sorted.map(([name]) => name)]),
    );
    return {
      sample(sample) {
        const added = sorted.map(([, key]) => numberIn(sample, key));
        emit(sample.withMetrics(widened(sample.header), [...sample.values, ...added]));
      },
    };
  },
});

function numberIn({ series }: Sample, key: string): number {
  const text = series.tags.get(key) ?? '0';
  const value = parseNumber(text);
  if (value === undefined) throw new Error(`the tag ${key} is '${text}', which is no number`);
  return value;
}

const tagPauses = defineStep({
  name: 'tag-pauses',
  doc: 'Sets a tag to the number of pauses so far.',
  params: { tag: p.string("The tag's name."), minPause: p.span('The shortest gap that is a pause.') },
  example: example(
    'tag-pauses(tag=run, minPause=3s)',
    HEADER,
    '1,host=a run=0,1,10',
    '2,host=b run=0,3,40',
    '5,host=a run=1,2,70',
  ),
  start({ tag, minPause }, { emit }) {
    let pauses = 0;
    let last: Time | undefined;
    return {
      sample(sample) {
        if (last && sample.time.since(last) >= minPause) pauses++;
        last = sample.time;
        emit(sample.withTag(tag, String(pauses)));
      },
    };
  },
});

export const tagSteps = [setTags, parseTags, tagPauses];
