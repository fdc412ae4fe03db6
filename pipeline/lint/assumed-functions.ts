// Only an agent can say what options and edges its `@function()` has. Without it, any are taken to be right.
import { Catalog } from '../graph/catalog.js';
import { defineNode, type Edge, type NodeDeclaration, SAME_EDGE, TO_STREAM } from '../graph/declaration.js';
import { t } from '../graph/params.js';
import type { Link, Program, Statement } from '../tick/syntax.js';

const TO_BATCH: readonly Edge[] = [
  { in: 'stream', out: 'batch' },
  { in: 'batch', out: 'batch' },
];
/** Each further function triples the guesses. */
const MOST_GUESSES = 81;

const anyValues = t.single('', 'value', (found) => (found.type === 'node' ? undefined : true)).many();

/** A catalog for each guess at what the script's unknown functions send on. */
export function withAssumedFunctions(catalog: Catalog, { statements }: Program): Catalog[] {
  const links = statements.flatMap(linksIn);
  const named = (operator: string): string[] => [
    ...new Set(links.filter((link) => link.operator === operator).map(({ target }) => target.name)),
  ];
  const unknown = named('@').filter((name) => !catalog.functions.has(`@${name}`));
  if (unknown.length === 0) return [catalog];
  let guesses = [[...catalog.functions.values()]];
  for (const name of unknown) {
    const forms = [SAME_EDGE, TO_STREAM, TO_BATCH].map((edges) => assumed(name, named('.'), edges));
    guesses = guesses.flatMap((guess) => forms.map((form) => [...guess, form])).slice(0, MOST_GUESSES);
  }
  return guesses.map(
    (functions) =>
      new Catalog({
        ...catalog,
        nodes: [...catalog.nodes.values()],
        shorthands: [...catalog.shorthands.values()],
        handlers: [...catalog.handlers.values()],
        functions,
      }),
  );
}

function assumed(name: string, properties: readonly string[], edges: readonly Edge[]): NodeDeclaration {
  return defineNode({
    name: `@${name}`,
    kind: name,
    doc: '',
    edges,
    args: {},
    props: Object.fromEntries(properties.map((property) => [property, anyValues])),
    example: { script: '', input: [], output: [] },
    start() {
      throw new Error('its agent is not known');
    },
  });
}

function linksIn(statement: Statement): Link[] {
  if (statement.kind === 'var') return linksIn(statement.value);
  if (statement.kind === 'call') return statement.args.flatMap(linksIn);
  if (statement.kind !== 'chain') return [];
  return statement.links.flatMap((link) => [link, ...linksIn(link.target)]);
}
