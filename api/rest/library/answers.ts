import { toJson } from '../../../pipeline/text/json.js';
import { Content, Reply } from '../route.js';
import { settings } from './settings.js';

/** The signatures of the WHATWG's MIME Sniffing standard that text can have. */
const SIGNATURES: readonly (readonly [start: RegExp, type: string])[] = [
  [
    /^\s*<(!doctype html|html|head|script|iframe|h1|div|font|table|a|style|title|b|body|br|p|!--)[ >]/i,
    'text/html; charset=utf-8',
  ],
  [/^\s*<\?xml/, 'text/xml; charset=utf-8'],
  [/^%PDF-/, 'application/pdf'],
  [/^%!PS-Adobe-/, 'application/postscript'],
];
const SNIFFED_CHARACTERS = 512;
/** The control characters that text holds: tab, line feed, form feed, carriage return and escape. */
const TEXT_CONTROLS = '\t\n\f\r\x1b';
const STRING_OR_PUNCTUATION = /"[^"\\]*(?:\\.[^"\\]*)*"|\{\}|\[\]|[{}[\],:]/g;

export function replyWith(result: unknown): Reply {
  if (result === undefined) return new Reply(200);
  if (typeof result === 'string') return new Reply(200, new Content(result, detectType(result)));
  const json = indented(toJson(result), settings.indentJson);
  return new Reply(200, new Content(`${json}\n`, 'application/json; charset=utf-8'));
}

function detectType(text: string): string {
  const start = text.slice(0, SNIFFED_CHARACTERS);
  const known = SIGNATURES.find(([signature]) => signature.test(start));
  if (known) return known[1];
  const isBinary = [...start].some((character) => character < ' ' && !TEXT_CONTROLS.includes(character));
  return isBinary ? 'application/octet-stream' : 'text/plain; charset=utf-8';
}

/** `JSON.stringify` can indent, but cannot write a bigint. */
function indented(json: string, unit: string): string {
  if (!unit) return json;
  let depth = 0;
  return json.replace(STRING_OR_PUNCTUATION, (token) => {
    if (token === '{' || token === '[') return `${token}\n${unit.repeat(++depth)}`;
    if (token === '}' || token === ']') return `\n${unit.repeat(--depth)}${token}`;
    if (token === ',') return `,\n${unit.repeat(depth)}`;
    return token === ':' ? ': ' : token;
  });
}
