import { Tags } from '../model/tags.js';
import { BadLine, quote } from './bad-line.js';
import type { Body } from './body.js';

const LONGEST_KEY = 65_535;
const BARE_COMMA = /(?<!\\),/;
const BARE_EQUALS = /(?<!\\)=/;

/** Parses `measurement,tag=value,..`, which lies between `start` and `end`. Throws `BadLine`. */
export function parseSeriesKey(body: Body, start: number, end: number): { name: string; tags: Tags } {
  if (end - start > LONGEST_KEY) {
    throw new BadLine(`the measurement and tags take ${end - start} bytes; the limit is ${LONGEST_KEY}`);
  }
  // Files that are joined each bring their byte-order mark.
  const text = body.text(start, end).replace(/^\uFEFF/, '');
  const hasEscapes = text.includes('\\');
  const parts = text.split(hasEscapes ? BARE_COMMA : ',');
  const name = parts.shift();
  if (!name) throw new BadLine('the measurement has no name');
  const tags = new Map<string, string>();
  for (const part of parts) {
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
  return { name: hasEscapes ? name.replace(/\\([, ="])/g, '$1') : name, tags: Tags.of(tags) };
}

function withoutEscapes(text: string): string {
  return text.replace(/\\([, =])/g, '$1');
}
