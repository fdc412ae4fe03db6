import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import type { Declarations, Measurement } from '../api/insight.js';

export interface Knowledge extends Declarations {
  readonly measurements: readonly Measurement[];
}

/** Comments, strings and references. The last may be open. */
const QUOTED = /\/\/.*|'''[\s\S]*?(?:'''|$)|'(?:\\'|[^'])*'?|"(?:\\"|[^"])*"?/g;
const WORD = /[\p{L}\d_]*$/u;

const call = ({ name, doc }: { name: string; doc: string }, detail: string): Completion => ({
  label: name,
  detail,
  info: doc,
});
const argumentsOf = ({ args }: Declarations['handlers'][number]): string =>
  `(${args.map(({ name }) => name).join(', ')})`;
const named = (names: readonly string[], detail: string): Completion[] =>
  [...new Set(names)].map((label) => ({ label, detail }));
const captured = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].flatMap(([, name]) => name ?? []);

/** What may stand in quotes: names of the measurements that the script reads, or else of all. */
function dataNames(before: string, quote: string, script: string, { measurements }: Knowledge): Completion[] {
  const read = captured(script, /\.measurement\(\s*'([^']*)'/g);
  const own = measurements.filter(({ name }) => read.includes(name));
  const sources = own.length > 0 ? own : measurements;
  const tags = sources.flatMap((source) => source.tags);
  if (/\.measurement\(\s*$/.test(before))
    return named(
      measurements.map(({ name }) => name),
      'measurement',
    );
  if (/(\bdbrp|\.database\()\s*$/.test(before))
    return named(
      measurements.map(({ db }) => db),
      'database',
    );
  if (/(\bdbrp\s+"[^"]*"\.|\.retentionPolicy\()\s*$/.test(before))
    return named(
      measurements.map(({ rp }) => rp),
      'retention policy',
    );
  const compared = /"([^"]*)"\s*[=!]=\s*$/.exec(before)?.[1];
  if (compared && quote === "'")
    return named(
      tags.flatMap(({ key, values }) => (key === compared ? values : [])),
      'tag value',
    );
  const keys = named(
    tags.map(({ key }) => key),
    'tag',
  );
  if (/\b(groupBy|on)\([^()]*$/.test(before)) return keys;
  const fields = sources.flatMap((source) => source.fields.map(({ name }) => name));
  return [...named([...fields, ...captured(script, /\.as\(\s*'([^']*)'/g)], 'field'), ...keys];
}

function nodesAfter(code: string, operator: string, { nodes }: Knowledge): Completion[] {
  const isAtSource = /\b(stream|batch)\s*.$/.test(code);
  const fitting = nodes.filter(
    (node) => node.operator === operator && (!isAtSource || node['follows-source']),
  );
  return fitting.map((node) => call(node, argumentsOf(node)));
}

function propertiesAfter(code: string, { nodes, handlers }: Knowledge): Completion[] {
  const [, name, chain = ''] = /[|@]\s*(\w+)([^|@]*)$/.exec(code) ?? [];
  const node = nodes.find((each) => each.name === name);
  const offered = node?.['takes-handlers'] ? handlers : [];
  const lastHandler = captured(chain, /\.(\w+)/g)
    .flatMap((property) => offered.filter((handler) => handler.name === property))
    .at(-1);
  return [
    ...[...(lastHandler?.props ?? []), ...(node?.props ?? [])].map((prop) =>
      call(prop, `(${prop.signature})`),
    ),
    ...offered.map((handler) => call(handler, `${argumentsOf(handler)} handler`)),
  ];
}

function wordsAfter(code: string, { functions }: Knowledge): Completion[] {
  const vars = named(captured(code, /\bvar\s+(\w+)/g), 'var');
  if (!/\blambda:[^|]*$/.test(code))
    return [...vars, ...named(['stream', 'batch', 'var', 'dbrp', 'lambda:'], '')];
  const calls = functions.map((each) => call(each, each.forms[0]?.slice(each.name.length) ?? ''));
  return [...vars, ...calls, ...named(['AND', 'OR', 'TRUE', 'FALSE'], '')];
}

export function complete(
  { state, pos, explicit }: CompletionContext,
  knowledge: Knowledge,
): CompletionResult | null {
  const before = state.sliceDoc(0, pos);
  // With a character after it, only what is still open reaches the end.
  const last = [...`${before} `.matchAll(QUOTED)].at(-1);
  if (last && last.index + last[0].length > pos) {
    const quote = last[0].charAt(0);
    if (quote === '/' || last[0].startsWith("'''")) return null;
    const names = dataNames(before.slice(0, last.index), quote, state.sliceDoc(), knowledge);
    const options = names.map((name) => ({ ...name, apply: name.label.replaceAll(quote, `\\${quote}`) }));
    return { from: last.index + 1, options };
  }
  const word = WORD.exec(before.slice(-100))?.[0] ?? '';
  const from = pos - word.length;
  const code = before.slice(0, from).replace(QUOTED, "''");
  const operator = code.at(-1) ?? '';
  if (/^\d/.test(word) || /\d\.$/.test(code)) return null;
  if (operator === '|' || operator === '@') return { from, options: nodesAfter(code, operator, knowledge) };
  if (operator === '.') return { from, options: propertiesAfter(code, knowledge) };
  return word || explicit ? { from, options: wordsAfter(code, knowledge) } : null;
}
