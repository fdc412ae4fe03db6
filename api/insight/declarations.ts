// The language as JSON, for an editor's completion.
import type { Catalog } from '../../pipeline/graph/catalog.js';
import {
  type NodeDeclaration,
  type Shorthand,
  type Syntax,
  TO_STREAM,
} from '../../pipeline/graph/declaration.js';
import { type Params, t } from '../../pipeline/graph/params.js';
import type { LambdaFunction } from '../../pipeline/lambda/functions/define.js';
import { FUNCTIONS_BY_TOPIC } from '../../pipeline/lambda/functions/index.js';

const ON_EVERY_NODE = { quiet: t.flag("Stops the logging of the node's errors.") };

export function declarationsJson({ nodes, functions, shorthands, handlers }: Catalog): unknown {
  return {
    nodes: [
      ...[...nodes.values(), ...functions.values()].map(nodeJson),
      ...[...shorthands.values()].map((each) => shorthandJson(each, nodes.get('alert'))),
    ],
    handlers: [...handlers.values()].map(syntaxJson),
    functions: [...FUNCTIONS_BY_TOPIC].flatMap(([topic, list]) =>
      list.map((each) => functionJson(topic, each)),
    ),
  };
}

function paramsJson(params: Params): unknown[] {
  return Object.entries(params).map(([name, { spec }]) => ({
    name: name.trim(),
    doc: spec.doc,
    signature: spec.signature,
    required: !spec.fallback,
    repeatable: spec.isRepeatable ?? false,
  }));
}

function syntaxJson({ name, doc, args, props }: Syntax): object {
  return { name, doc, args: paramsJson(args), props: paramsJson(props) };
}

function nodeJson(node: NodeDeclaration): object {
  return {
    ...syntaxJson({ ...node, name: node.name.replace(/^@/, ''), props: { ...node.props, ...ON_EVERY_NODE } }),
    operator: node.name.startsWith('@') ? '@' : '|',
    edges: node.edges,
    'only-after': node.onlyAfter,
    'follows-source': node.followsSource ?? false,
    'takes-handlers': node.takesHandlers ?? false,
    example: node.example.script,
  };
}

/** A shorthand's chain begins with `stats`, which may watch anything, and ends in an alert. */
function shorthandJson({ name, doc, args, example }: Shorthand, alert: NodeDeclaration | undefined): unknown {
  return alert && nodeJson({ ...alert, name, doc, args, example, edges: TO_STREAM, followsSource: true });
}

function functionJson(topic: string, { name, doc, usage, signatures, example }: LambdaFunction): unknown {
  const forms = usage
    ? [`${name}(${usage})`]
    : signatures.map(({ params, result }) => `${name}(${params.join(', ')}) → ${result}`);
  return { name, topic, doc, forms, example };
}
