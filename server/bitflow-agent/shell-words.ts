import { Refused } from '../errors.js';

/** Blanks, a single-quoted text, a double-quoted one, an escaped character, or plain characters. */
const PIECE = /([ \t\n]+)|'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^ \t\n'"\\]+)/gsy;

/** Splits as a POSIX shell does, but expands nothing: `$`, `*`, `;` and the like are ordinary characters. */
export function splitWords(text: string): string[] {
  if (text.includes('\0')) throw new Refused('params must not hold a NUL character');
  const words: string[] = [];
  let word: string | undefined;
  let end = 0;
  for (const [piece, blanks, single, double, escaped, plain] of text.matchAll(PIECE)) {
    end += piece.length;
    if (blanks) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else if (escaped !== '\n') {
      word = (word ?? '') + (single ?? escaped ?? plain ?? withoutEscapes(double ?? ''));
    }
  }
  if (end < text.length) throw new Refused(`params has an unfinished ${text[end]} at character ${end + 1}`);
  return word === undefined ? words : [...words, word];
}

function withoutEscapes(quoted: string): string {
  return quoted.replace(/\\(?:([$`"\\])|\n)/g, '$1');
}
