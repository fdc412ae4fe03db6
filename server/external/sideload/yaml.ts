import type { CST, Document, ScalarTag } from 'yaml';
import { messageOf } from '../../../pipeline/errors.js';
import { CEILINGS } from '../../../pipeline/limits.js';
import { nestedTooDeep } from '../../../pipeline/text/json-extent.js';
import { lookAlikeHint, lookAlikeHintAt } from '../../../pipeline/text/look-alikes.js';

const MOST_ALIASES = 10_000;

/** Kapacitor reads these as YAML 1.1 does. The library's 1.1 schema would also make numbers of `12:30` and `E3`. */
const OLDER_SPELLINGS: readonly ScalarTag[] = [
  spelling('bool', /^(y|Y|yes|Yes|YES|on|On|ON)$/, () => true),
  spelling('bool', /^(n|N|no|No|NO|off|Off|OFF)$/, () => false),
  spelling('int', /^0[0-7]+$/, (text) => BigInt(`0o${text}`)),
  spelling('int', /^[-+]?[1-9]\d*(_\d+)+$/, (text) => BigInt(text.replaceAll('_', ''))),
  spelling('float', /^[-+]?\d+(_\d+)+\.\d*$/, (text) => Number(text.replaceAll('_', ''))),
];

function spelling(type: string, test: RegExp, resolve: (text: string) => unknown): ScalarTag {
  return { tag: `tag:yaml.org,2002:${type}`, default: true, test, resolve };
}

/** YAML would take these for a part of the text: curly quotes around it, or a non-breaking space as indentation. */
const MISTYPED = /^[“„‘].*[”“’]$|^-?\u00A0|\u00A0$|^[\w-]+:\u00A0/s;

type Yaml = typeof import('yaml');
type Fault = (offset: number, reason: string) => Error;

/** The text's first document, with ints as bigints. An error names `place` and the line. */
export async function readYaml(saved: string, place: string, nesting = CEILINGS.nesting): Promise<unknown> {
  // YAML ends a line at a lone carriage return too, but the library does not.
  const text = saved.replace(/\r(?!\n)/g, '\n');
  const yaml = await import('yaml');
  const fault: Fault = (offset, reason) =>
    new Error(`${place}, line ${text.slice(0, offset).split('\n').length}: ${reason}`);
  const composer = new yaml.Composer({
    customTags: (tags) => [...OLDER_SPELLINGS, ...tags],
    intAsBigInt: true,
    logLevel: 'error',
    merge: true,
    stringKeys: true,
    uniqueKeys: false,
  });
  const [document] = composer.compose(tokensOf(text, nesting, yaml, fault));
  if (!document) return null;
  const [error] = document.errors;
  if (error) throw fault(error.pos[0], error.message + lookAlikeHintAt(text, error.pos[0]));
  checkNodes(document, yaml, fault);
  try {
    return document.toJS({ maxAliasCount: MOST_ALIASES });
  } catch (cause) {
    throw new Error(`${place}: ${messageOf(cause)}`);
  }
}

/** The parser is fed piece by piece, so that it can be stopped before the nesting costs anything. */
function* tokensOf(text: string, nesting: number, yaml: Yaml, fault: Fault): Generator<CST.Token> {
  const parser = new yaml.Parser();
  for (const piece of new yaml.Lexer().lex(text)) {
    yield* parser.next(piece);
    const isTooDeep =
      parser.stack.length > nesting && parser.stack.filter(yaml.CST.isCollection).length > nesting;
    if (isTooDeep) throw fault(parser.offset, nestedTooDeep(nesting));
  }
  yield* parser.end();
}

/** The library finds an unknown anchor only when it builds the value, and then gives no line. */
function checkNodes(document: Document, { visit, isScalar }: Yaml, fault: Fault): void {
  const anchored = new Map<string | undefined, unknown>();
  visit(document, {
    Value(_, node) {
      anchored.set(node.anchor, node);
      const mistyped = isScalar(node) && node.type === 'PLAIN' && MISTYPED.exec(node.source ?? '')?.[0];
      if (mistyped) throw fault(node.range?.[0] ?? 0, `this would be misread${lookAlikeHint(mistyped)}`);
    },
    Alias(_, { source, range }, ancestors) {
      const node = anchored.get(source);
      if (!node) throw fault(range?.[0] ?? 0, `there is no anchor &${source}`);
      if (ancestors.some((ancestor) => ancestor === node))
        throw fault(range?.[0] ?? 0, `&${source} holds itself`);
    },
  });
}
