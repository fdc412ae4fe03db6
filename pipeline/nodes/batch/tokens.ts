// InfluxQL's tokens, cut where InfluxDB cuts them.

import type { Dbrp } from '../../graph/graph.js';
import { lookAlikeHint } from '../../text/look-alikes.js';

export interface Token {
  readonly kind: 'word' | 'name' | 'string' | 'number' | 'regex' | 'sign';
  /** As written, with its quotes. */
  readonly text: string;
  /** Whether blanks or a comment came before it. */
  readonly isSpaced: boolean;
}

const BLANK = /[ \t\r\n]+|--[^\r\n]*|\/\*.*?\*\//sy;
/** Only `\/` is an escape: a backslash does not escape another. */
const REGEX = /\/(?:\\\/|\\(?!\/)|[^\\/\r\n\0])*\//y;

const PATTERNS: readonly (readonly [Token['kind'], RegExp])[] = [
  ['word', /[a-z_]\w*/iy],
  ['name', /"(?:[^"\\\r\n\0]|\\[n\\"'])*"/y],
  ['string', /'(?:[^'\\\r\n\0]|\\[n\\"'])*'/y],
  ['number', /\d+\.\d*|\.\d+|\d[\da-zA-Zµ]*/y],
  ['sign', /=~|!~|!=|<>|<=|>=|::|\/(?!\*)|[-+*%&|^=<>(),;.]/y],
];

/** After these a slash cannot be a division. */
const BEFORE_REGEX = new Set(['select', 'from', 'by', ',', '(', '=~', '!~']);
const AFTER_SOURCES = new Set(['select', 'where', 'group']);

/** Throws at anything that is no token. Comments are dropped. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  // One entry for each open parenthesis. Only in FROM does a regex follow a dot.
  const isInSources = [false];
  let isSpaced = false;
  for (let at = 0; at < text.length; ) {
    const blank = matchAt(BLANK, text, at);
    if (blank) {
      at += blank.length;
      isSpaced = true;
      continue;
    }
    const before = spelling(tokens.at(-1));
    const allowsRegex = BEFORE_REGEX.has(before) || (before === '.' && isInSources.at(-1) === true);
    const token = readToken(text, at, allowsRegex);
    // InfluxDB would read `from"x"` as the name x alone.
    isSpaced ||= token.kind === 'name' && tokens.at(-1)?.kind === 'word';
    tokens.push({ ...token, isSpaced });
    trackSources(isInSources, spelling(token));
    at += token.text.length;
    isSpaced = false;
  }
  return tokens;
}

function trackSources(isInSources: boolean[], word: string): void {
  if (word === '(') isInSources.push(false);
  else if (word === ')') isInSources.pop();
  else if (word === 'from' || AFTER_SOURCES.has(word)) isInSources.splice(-1, 1, word === 'from');
}

function readToken(text: string, at: number, allowsRegex: boolean): Omit<Token, 'isSpaced'> {
  const isRegex = allowsRegex && text[at] === '/' && text[at + 1] !== '*';
  for (const [kind, pattern] of isRegex ? [['regex', REGEX] as const] : PATTERNS) {
    const found = matchAt(pattern, text, at);
    if (found) return { kind, text: found };
  }
  const excerpt = JSON.stringify(text.slice(at, at + 20));
  if (/["'/]/.test(text.charAt(at))) {
    throw new Error(`the query has a quote, regex or comment with no end or a bad escape, at ${excerpt}`);
  }
  throw new Error(
    `the query has a character that InfluxQL takes only in quotes, at ${excerpt}${lookAlikeHint(text.charAt(at))}`,
  );
}

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

/** A word in lower case, or a sign. It is empty for anything else, so nothing quoted passes for a keyword. */
export function spelling(token: Pick<Token, 'kind' | 'text'> | undefined): string {
  return token?.kind === 'word' || token?.kind === 'sign' ? token.text.toLowerCase() : '';
}

/** What a word or a quoted name stands for. */
export function nameOf({ kind, text }: Token): string {
  if (kind !== 'name') return text;
  return text.slice(1, -1).replace(/\\(.)/g, (_, escaped: string) => (escaped === 'n' ? '\n' : escaped));
}

export function textOf(tokens: readonly Token[]): string {
  return tokens.map(({ text, isSpaced }, index) => (isSpaced && index > 0 ? ` ${text}` : text)).join('');
}

export function quoteIdentifier(name: string): string {
  return `"${name.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}

export function formatDbrp({ db, rp }: Dbrp): string {
  return `${quoteIdentifier(db)}.${quoteIdentifier(rp)}`;
}

export function quoteString(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&').replaceAll('\n', '\\n')}'`;
}
