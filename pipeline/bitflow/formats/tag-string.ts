// Tags as all formats write them: `a=1 b=2`. Some streams have other tags in every sample, so that is cheap too.
import { InternTable, memoizeRepeating } from '../../memo.js';
import { Names } from '../../model/names.js';
import { Series } from '../../model/series.js';
import { Tags } from '../../model/tags.js';
import { seriesOf } from '../sample.js';

/** Long ones are not kept, so that the table stays small. */
const LONGEST_KEPT = 1024;
const known = new InternTable<Series>(2000);
let lastKeys = Names.NONE;

/** One that was read from the very text that would be written for it. */
class SpelledSeries extends Series {
  constructor(
    tags: Tags,
    readonly text: string,
  ) {
    super({ name: '', tags });
  }
}

const spell = memoizeRepeating(({ tags }: Series): string => {
  const pairs = tags.entries().map((pair) => pair.map((text) => text.replace(/[= ,\n]/g, '_')).join('='));
  return pairs.join(' ');
});

export function formatTags(series: Series): string {
  return series instanceof SpelledSeries ? series.text : spell(series);
}

export function seriesWithTags(text: string): Series {
  return text.length > LONGEST_KEPT ? readTags(text) : known.intern(text, () => readTags(text));
}

function readTags(text: string): Series {
  const pieces = text.split(' ');
  const values = text.includes(',') ? undefined : valuesUnder(lastKeys, pieces);
  if (values) return new SpelledSeries(new Tags(lastKeys, values), text);
  const pairs = pieces.filter(Boolean).map((piece): [string, string] => {
    const split = piece.indexOf('=');
    return split < 0 ? [piece, ''] : [piece.slice(0, split), piece.slice(split + 1)];
  });
  const tags = Tags.of(pairs);
  lastKeys = tags.keys;
  return seriesOf(tags);
}

/** Undefined unless the pieces have just these keys, in order, and one `=` each. */
function valuesUnder({ list }: Names, pieces: readonly string[]): string[] | undefined {
  const fits = (key: string, index: number): boolean => {
    const piece = pieces[index] as string;
    return piece.startsWith(key) && piece.lastIndexOf('=') === key.length;
  };
  if (pieces.length !== list.length || !list.every(fits)) return undefined;
  return list.map((key, index) => (pieces[index] as string).slice(key.length + 1));
}
