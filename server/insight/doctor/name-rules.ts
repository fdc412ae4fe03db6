// Tags and fields that a script names outside its lambdas, held against those that are written.
import type { GraphNode } from '../../../pipeline/graph/graph.js';
import { fieldArguments, names, UNCHANGING } from '../../../pipeline/lint/effects.js';
import { nearMiss } from '../../../pipeline/text/suggest.js';
import type { SeenSeries } from '../../execution.js';
import { type Finding, listed, type Patient, quoted } from './finding.js';
import { seenBy } from './input-rules.js';

const KEEPS_NAMES = [...UNCHANGING, 'where', 'groupBy'];

/** The series that reach a node with the names that they were written with. None if a node above may change those. */
function seenAt(patient: Patient, node: GraphNode): SeenSeries[] {
  const parent = patient.graph.nodes.find(({ name }) => name === node.parents[0]);
  if (!parent) return [];
  if (node.declaration === 'from' && parent.parents.length === 0) return seenBy(patient, node);
  return ['from', ...KEEPS_NAMES].includes(parent.declaration) ? seenAt(patient, parent) : [];
}

function fieldsIn(seen: readonly SeenSeries[]): string[] {
  const measurements = [...new Set(seen.map(({ measurement }) => measurement))];
  return measurements.flatMap(({ shapes }) => shapes.flatMap(({ layout }) => layout.names.list));
}

export function missingTags(patient: Patient): Finding[] {
  return patient.graph.nodes.flatMap((node) => {
    if (node.declaration !== 'from' && node.declaration !== 'groupBy') return [];
    const wanted = names(node, node.declaration === 'from' ? 'groupBy' : 'tags');
    const seen = wanted.length > 0 ? seenAt(patient, node) : [];
    if (seen.length === 0) return [];
    const missing = wanted.filter((tag) => seen.every(({ series }) => series.tags.get(tag) === undefined));
    return missing.map((tag) => missingTag(node, tag, seen));
  });
}

/** Without a sign of a slip it is only a note, since the series that have the tag may be yet to come. */
function missingTag(node: GraphNode, tag: string, seen: readonly SeenSeries[]): Finding {
  const keys = new Set(seen.flatMap(({ series }) => series.tags.entries().map(([key]) => key)));
  const message = `${node.name} groups by ${quoted(tag)}, but no point has that tag, so it tells none apart.`;
  const about = { rule: 'no-tag', node: node.name, message } as const;
  if (fieldsIn(seen).includes(tag))
    return { ...about, severity: 'problem', advice: 'It is a field. Make a tag of it with |eval().tags().' };
  const near = nearMiss(tag, keys);
  if (near) return { ...about, severity: 'problem', advice: `Did you mean ${quoted(near)}?` };
  const advice = keys.size > 0 ? `The tags are ${listed([...keys].map(quoted))}.` : 'They have no tags.';
  return { ...about, severity: 'note', advice };
}

/** For a node such as `mean` whose field is not written. */
export function fieldAdvice(patient: Patient, node: GraphNode): string | undefined {
  const [field] = fieldArguments(node);
  const written = field === undefined ? [] : fieldsIn(seenAt(patient, node));
  if (field === undefined || written.length === 0 || written.includes(field)) return undefined;
  const near = nearMiss(field, written);
  return near ? `Did you mean ${quoted(near)}?` : `The fields are ${listed(written.map(quoted))}.`;
}
