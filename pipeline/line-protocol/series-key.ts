import { Tags } from '../model/tags.js';
import { BadLine, quote } from './bad-line.js';
import type { Body } from './body.js';

const LONGEST_KEY = 65_535;
const BARE_COMMA = /(?<!\\),/;
const BARE_EQUALS = /(?<!\\)=/;

/** Splits `measurement,tag=value,..`, which lies between `start` and `end`, before its first comma. Throws `BadLine`. */
export function splitSeriesKey(body: Body, start: number, end: number): { name: string; tagText: string } {
  if (end - start > LONGEST_KEY) {
    throw new BadLine(`the measurement and tags take ${end - start} bytes; the limit is ${LONGEST_KEY}`);
  }
  // Files that are joined each bring their byte-order mark.
  const text = body.text(start, end).replace(/^\uFEFF/, '');
  const comma = text.search(BARE_COMMA);
  const name = comma < 0 ? text : text.slice(0, comma);
  if (!name) throw new BadLine('the measurement has no name');
  return {
    name: name.includes('\\') ? name.replace(/\\([, ="])/g, '$1') : name,
    tagText: text.slice(name.length),
  };
}

/** Parses the tags of one measurement's series. They mostly have the keys of the one before, and some of its values. */
export class TagParser {
  /** It was written without escapes. */
  private last = Tags.NONE;

  /** Each tag has a comma before it. Throws `BadLine`. */
  parse(text: string): Tags {
    if (text.includes('\\')) return parseTags(text);
    this.last = withKeysOf(this.last, text) ?? parseTags(text);
    return this.last;
  }
}

/** Undefined unless the text is sound, and has just those keys in their order. Equal values are shared. */
function withKeysOf({ keys, values: earlier }: Tags, text: string): Tags | undefined {
  const values = earlier.slice();
  let position = 0;
  for (const [index, key] of keys.list.entries()) {
    const equals = position + 1 + key.length;
    if (text[equals] !== '=' || !text.startsWith(key, position + 1)) return undefined;
    const comma = text.indexOf(',', equals);
    position = comma < 0 ? text.length : comma;
    const value = text.slice(equals + 1, position);
    if (value === '' || value.includes('=')) return undefined;
    if (value !== values[index]) values[index] = value;
  }
  return position === text.length ? new Tags(keys, values) : undefined;
}

function parseTags(text: string): Tags {
  const hasEscapes = text.includes('\\');
  const tags = new Map<string, string>();
  for (const part of text.split(hasEscapes ? BARE_COMMA : ',').slice(1)) {
    const pieces = hasEscapes ? part.split(BARE_EQUALS).map(withoutEscapes) : part.split('=');
    const key = pieces[0];
    const value = pieces[1];
    if (!key) throw new BadLine('a tag has no name');
    if (pieces.length > 2)
      throw new BadLine(`the value of tag ${quote(key)} holds a bare =; write it as \\=`);
    if (!value) throw new BadLine(`tag ${quote(key)} has no value`);
    if (tags.has(key)) throw new BadLine(`tag ${quote(key)} is given twice`);
    tags.set(key, value);
  }
  return Tags.of(tags);
}

function withoutEscapes(text: string): string {
  return text.replace(/\\([, =])/g, '$1');
}
