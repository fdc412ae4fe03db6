import { type Position, ScriptError } from '../../text/script-error.js';
import type { Punctuation, Token } from './syntax.js';

const BLANKS = /[ \t\r\n]*/y;
const PUNCTUATION = /->|[(),=;{}[\]]/y;
const COMMENT = /#[^\r\n]*/y;
const END_OF_WORD = /[ \t\r\n(),=;{}[\]'"`]|->|$/g;
const QUOTES = '\'"`';

/** Every token, comments too, and then one of the type `end`. */
export function scan(script: string): Token[] {
  const tokens: Token[] = [];
  let passed = script.startsWith('\uFEFF') ? 1 : 0;
  let next = passed;
  let at: Position = { line: 1, column: 1 };
  while (tokens.at(-1)?.type !== 'end') {
    const start = next + matchAt(BLANKS, script, next).length;
    at = advance(at, script.slice(passed, start));
    const token = { ...readToken(script, start, at), start, at };
    tokens.push(token);
    [passed, next] = [start, token.end];
  }
  return tokens;
}

function readToken(script: string, start: number, at: Position): Pick<Token, 'type' | 'text' | 'end'> {
  const first = script[start];
  if (first === undefined) return { type: 'end', text: '', end: start };
  if (QUOTES.includes(first)) {
    const close = script.indexOf(first, start + 1);
    if (close < 0) throw new ScriptError(`the quote ${first} is never closed`, at);
    return { type: 'quoted', text: script.slice(start + 1, close), end: close + 1 };
  }
  const mark = matchAt(PUNCTUATION, script, start);
  if (mark) return { type: mark as Punctuation, text: mark, end: start + mark.length };
  const comment = matchAt(COMMENT, script, start);
  if (comment) return { type: 'comment', text: comment, end: start + comment.length };
  END_OF_WORD.lastIndex = start;
  const end = END_OF_WORD.exec(script)?.index ?? script.length;
  return { type: 'word', text: script.slice(start, end), end };
}

function matchAt(pattern: RegExp, script: string, start: number): string {
  pattern.lastIndex = start;
  return pattern.exec(script)?.[0] ?? '';
}

function advance({ line, column }: Position, text: string): Position {
  const lines = text.split(/\r\n|\n|\r/);
  const lastLength = [...(lines.at(-1) ?? '')].length;
  return { line: line + lines.length - 1, column: (lines.length > 1 ? 1 : column) + lastLength };
}
