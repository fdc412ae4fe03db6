// Tags as all formats write them: `a=1 b=2`.
import { InternTable, memoizeRepeating } from '../../memo.js';
import type { Series } from '../../model/series.js';
import { Tags } from '../../model/tags.js';
import { seriesOf } from '../sample.js';

/** Long ones are not kept, so that the table stays small. */
const LONGEST_KEPT = 1024;
const known = new InternTable<Series>(10_000);

export const formatTags = memoizeRepeating(({ tags }: Series): string => {
  const pairs = tags.entries().map((pair) => pair.map((text) => text.replace(/[= ,\n]/g, '_')).join('='));
  return pairs.join(' ');
});

export function seriesWithTags(text: string): Series {
  return text.length > LONGEST_KEPT ? readTags(text) : known.intern(text, () => readTags(text));
}

function readTags(text: string): Series {
  const pairs = text
    .split(' ')
    .filter(Boolean)
    .map((piece): [string, string] => {
      const split = piece.indexOf('=');
      return split < 0 ? [piece, ''] : [piece.slice(0, split), piece.slice(split + 1)];
    });
  return seriesOf(Tags.of(pairs));
}
