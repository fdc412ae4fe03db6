import { seeSetting } from '../limits.js';

/** Where a text passes a limit, and which. */
export interface Excess {
  readonly offset: number;
  readonly reason: string;
}

const QUOTE = 0x22;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;
const OPEN_LIST = 0x5b;
const CLOSE_LIST = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;

/** Looks JSON over before it is parsed, since its value can take a hundred times the memory of its text. */
export function excessInJson(
  text: string,
  nesting: number,
  mostValues = Number.POSITIVE_INFINITY,
): Excess | undefined {
  let depth = 0;
  let values = 0;
  for (let offset = 0; offset < text.length; offset++) {
    const code = text.charCodeAt(offset);
    if (code === QUOTE) offset = closingQuote(text, offset);
    else if (code === CLOSE_LIST || code === CLOSE_OBJECT) depth--;
    else if (code === COMMA || code === OPEN_LIST || code === OPEN_OBJECT) {
      if (code !== COMMA && ++depth > nesting) return { offset, reason: nestedTooDeep(nesting) };
      if (++values > mostValues) return { offset, reason: `it has more than ${mostValues} values` };
    }
  }
  return undefined;
}

function closingQuote(text: string, opening: number): number {
  let offset = opening + 1;
  while (offset < text.length && text.charCodeAt(offset) !== QUOTE) {
    offset += text.charCodeAt(offset) === BACKSLASH ? 2 : 1;
  }
  return offset;
}

export function nestedTooDeep(nesting: number): string {
  return `it is nested more than ${nesting} levels deep${seeSetting('nesting')}`;
}
