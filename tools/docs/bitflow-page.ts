import type { Declaration } from '../../pipeline/bitflow/declaration.js';
import type { Param } from '../../pipeline/bitflow/params.js';
import { EXAMPLE_INPUT } from '../../pipeline/bitflow/steps/examples.js';
import { STEP_FAMILIES } from '../../pipeline/bitflow/steps/list.js';
import { block, code, contents, GENERATED, paragraphs, table } from './markdown.js';

const INTRODUCTION = `The steps and forks of [Bitflow Script](bitflow.md). Names are looked up exactly, and then ignoring case,
\`_\` and \`-\`. A *batch step* runs inside a [batch](#batch); written straight in a chain, it gets a batch of the
whole stream. Outside a batch's braces, \`avg\`, \`min\` and \`max\` are the running aggregates.

Each example starts from these samples, with times shown in seconds:`;

export function bitflowPage(): string {
  const topics = STEP_FAMILIES.map(([title, steps]) => [title, steps.map(headingOf)] as const);
  const families = STEP_FAMILIES.flatMap(([title, steps]) => [`## ${title}`, ...steps.map(entry)]);
  const start = [INTRODUCTION, block('csv', EXAMPLE_INPUT), contents(topics)];
  return paragraphs(GENERATED, '# Bitflow steps', ...start, ...families);
}

/** A name that two steps have needs two anchors. */
function headingOf(step: Declaration): string {
  const first = STEP_FAMILIES.flatMap(([, steps]) => steps).find(({ name }) => name === step.name);
  return first === step ? step.name : `${step.name}-in-a-batch`;
}

function entry(step: Declaration): string {
  const { doc, aliases = [], params, anyParams, example } = step;
  const notes = [step.kind === 'batch' && 'A batch step.', ...aliases.map((alias) => `Also ${code(alias)}.`)];
  const rows = Object.entries(params).map(([name, param]) => [
    code(name),
    param.spec.type,
    defaultOf(param),
    param.spec.doc,
  ]);
  const asMap = anyParams?.mapName ? ` Also as a map: ${code(`${anyParams.mapName}={..}`)}.` : '';
  if (anyParams) rows.push(['any name', 'string', '', anyParams.doc + asMap]);
  return paragraphs(
    `### ${headingOf(step)}`,
    [doc, ...notes].filter(Boolean).join(' '),
    table(['Parameter', 'Type', 'Default', 'Meaning'], rows),
    example ? block('text', [example.script, '', ...example.output]) : '',
  );
}

function defaultOf({ spec: { fallback } }: Param<unknown>): string {
  if (!fallback) return 'required';
  return fallback.value === undefined ? '' : code(String(fallback.value));
}
