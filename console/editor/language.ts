import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from '@codemirror/language';
import { tags } from '@lezer/highlight';

interface State {
  isInLongString: boolean;
  /** A slash after a value divides; elsewhere it opens a regex. */
  isAfterValue: boolean;
}

const TOKENS: readonly (readonly [RegExp, string])[] = [
  [/^'(\\'|[^'])*'?/, 'string'],
  [/^"(\\"|[^"])*"?/, 'attributeName'],
  [/^(\d+(\.\d*)?|\.\d+)[a-zµ\d]*/, 'number'],
  [/^(TRUE|FALSE)\b/, 'number'],
  [/^(var|dbrp|lambda|stream|batch|AND|OR)\b/, 'keyword'],
  [/^[|@]\s*[\p{L}\d_]+/u, 'typeName'],
  [/^[\p{L}_][\p{L}\d_]*|^\)/u, 'variableName'],
];

function token(stream: StringStream, state: State): string | null {
  if (state.isInLongString || stream.match("'''")) {
    state.isInLongString = !stream.match(/^.*?'''/);
    if (state.isInLongString) stream.skipToEnd();
    return 'string';
  }
  if (stream.eatSpace()) return null;
  if (stream.match(/^\/\/.*/)) return 'comment';
  const isRegex = !state.isAfterValue && stream.match(/^\/(\\.|[^/])*\//);
  const style = isRegex ? 'string' : TOKENS.find(([pattern]) => stream.match(pattern))?.[1];
  state.isAfterValue = style !== undefined && style !== 'keyword';
  if (!style) stream.next();
  return style ?? null;
}

export const tickscript = [
  StreamLanguage.define<State>({
    startState: () => ({ isInLongString: false, isAfterValue: false }),
    token,
    languageData: { commentTokens: { line: '//' } },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.comment, color: 'var(--muted)', fontStyle: 'italic' },
      { tag: tags.keyword, color: 'var(--line-1)' },
      { tag: tags.typeName, fontWeight: '700' },
      { tag: [tags.string, tags.number], color: 'var(--line-2)' },
      { tag: tags.attributeName, color: 'var(--line-0)' },
    ]),
  ),
];
