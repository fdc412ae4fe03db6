import { seeSetting } from '../limits.js';
import { type Position, ScriptError } from '../text/script-error.js';
import { type Catalog, findName } from './catalog.js';
import type { Edge, NodeDeclaration, Shorthand, Step } from './declaration.js';
import { type NodeDraft, readArguments, SettingsDraft } from './draft.js';
import { type Dbrp, type EdgeType, type Graph, type GraphNode, type HandlerCall, NOOP } from './graph.js';
import { unknownFunction, unknownNode, unknownProperty } from './mistakes.js';
import {
  type Argument,
  hasOpenArgument,
  type Invocation,
  type NodeValue,
  type ScriptValue,
} from './script-value.js';

/** Operators call their children directly. The stack holds about twice this many of the heaviest. */
const LONGEST_CHAIN = 250;

/** Grows a graph call by call, refusing what the declarations do not allow. */
export class GraphBuilder {
  private readonly drafts: NodeDraft[] = [];
  private nextNumber = 0;

  constructor(private readonly catalog: Catalog) {}

  source(type: EdgeType, at: Position): NodeValue {
    const draft = this.drafts[0] ?? this.add({ kind: type, at, parents: [], edge: { in: type, out: type } });
    if (draft.output !== type) throw new ScriptError('a task starts from stream or from batch, not both', at);
    return { type: 'node', draft };
  }

  /** `parent|name(..)` */
  addNode(parent: NodeValue, call: Invocation): NodeValue {
    const { nodes, shorthands } = this.catalog;
    const name = findName(call.name, [...nodes.keys(), ...shorthands.keys()]) ?? '';
    const shorthand = shorthands.get(name);
    if (shorthand) return this.expand(shorthand, parent, call);
    const declaration = nodes.get(name);
    if (!declaration) throw unknownNode(call, parent, this.catalog);
    return this.link(declaration, parent.draft, call, `|${name}`);
  }

  /** `parent@name(..)` */
  addFunction(parent: NodeValue, call: Invocation): NodeValue {
    const declaration = this.catalog.functions.get(`@${call.name}`);
    if (!declaration) throw unknownFunction(call, this.catalog);
    return this.link(declaration, parent.draft, call, declaration.name);
  }

  /** `node.name(..)`. A handler's properties hide those of its node. */
  setProperty(node: NodeValue, call: Invocation): NodeValue {
    const { draft } = node;
    if (node.handler?.settings.set(call) || draft.settings?.set(call)) return node;
    if (findName(call.name, ['quiet'])) {
      readArguments({}, call, '.quiet');
      draft.quiet = true;
      return node;
    }
    const { handlers } = this.catalog;
    const syntax =
      draft.declaration?.takesHandlers && handlers.get(findName(call.name, handlers.keys()) ?? '');
    if (!syntax) throw unknownProperty(call, node, this.catalog);
    const handler = {
      syntax,
      settings: new SettingsDraft(syntax, call, `.${syntax.name}`, this.catalog.limits),
    };
    draft.handlers.push(handler);
    return { type: 'node', draft, handler };
  }

  /** `node.name` */
  getProperty(node: NodeValue, name: string, at: Position): ScriptValue {
    const value = node.handler?.settings.get(name) ?? node.draft.settings?.get(name);
    if (value) return value;
    const known = [node.handler?.settings, node.draft.settings].flatMap(
      (settings) => settings?.propertyNames ?? [],
    );
    if (findName(name, known)) throw new ScriptError(`.${name} needs parentheses: .${name}(..)`, at);
    throw unknownProperty({ name, at }, node, this.catalog);
  }

  finish(dbrps: readonly Dbrp[]): Graph {
    const [source] = this.drafts;
    if (!source)
      throw new ScriptError('the script has no chain that starts at stream or batch', { line: 1, column: 1 });
    if (source.input === 'stream')
      this.follow({ type: 'node', draft: source }, this.catalog.onEveryStream, { at: source.at });
    const nodeNames = this.drafts.map(({ name }) => name);
    const nodes = this.drafts.map((draft) => finishNode(draft, dbrps, nodeNames));
    refuseRivalClaims(this.drafts, nodes);
    return { type: source.input, dbrps, nodes };
  }

  private expand(shorthand: Shorthand, parent: NodeValue, call: Invocation): NodeValue {
    const label = `|${shorthand.name}`;
    const settings = readArguments(shorthand.args, call, label);
    const steps = shorthand.expand(settings, parent.draft.name, call.at);
    return this.follow(parent, steps, { at: call.at, isOpen: hasOpenArgument(call) }, label);
  }

  /** Makes calls that no script spells out. Errors name them all as `label`. */
  private follow(
    start: NodeValue,
    steps: readonly Step[],
    origin: Omit<Argument, 'value'>,
    label?: string,
  ): NodeValue {
    let node = start;
    for (const { operator, name, args = [] } of steps) {
      const call = { name, at: origin.at, args: args.map((value) => ({ ...origin, value })) };
      const declaration = this.catalog.nodes.get(name) ?? this.catalog.hiddenNodes.get(name);
      if (operator === '.') node = this.setProperty(node, call);
      else if (declaration) node = this.link(declaration, node.draft, call, label ?? `|${name}`);
      else node = this.addNode(node, call);
    }
    return node;
  }

  private link(declaration: NodeDeclaration, parent: NodeDraft, call: Invocation, label: string): NodeValue {
    const settings = new SettingsDraft(declaration, call, label, this.catalog.limits);
    const others = call.args.flatMap(({ value }) => (value.type === 'node' ? [value.draft] : []));
    const parents = [parent, ...others];
    const edge = chooseEdge(declaration, parents, settings);
    // Kapacitor numbers a node once for each of its parents, and keeps the last number.
    this.nextNumber += others.length;
    const kind = declaration.kind ?? declaration.name;
    const draft = this.add({ kind, at: call.at, parents, edge, declaration, settings });
    if (declaration.isObserver && !parent.hasChildren) {
      this.add({ kind: NOOP, at: call.at, parents, edge: { in: edge.in } });
    }
    return { type: 'node', draft };
  }

  private add({ kind, edge, ...parts }: NewNode): NodeDraft {
    const most = this.catalog.limits.nodes;
    if (this.drafts.length >= most)
      throw new ScriptError(`a task may have at most ${most} nodes${seeSetting('nodes')}`, parts.at);
    const depth = parts.parents.reduce((deepest, parent) => Math.max(deepest, parent.depth), 0) + 1;
    if (depth > LONGEST_CHAIN)
      throw new ScriptError(`at most ${LONGEST_CHAIN} nodes may follow one another`, parts.at);
    const draft: NodeDraft = {
      declaration: undefined,
      settings: undefined,
      ...parts,
      name: `${kind}${this.nextNumber++}`,
      input: edge.in,
      output: edge.out,
      depth,
      handlers: [],
      hasChildren: false,
      quiet: false,
    };
    for (const parent of draft.parents) parent.hasChildren ||= !draft.declaration?.isObserver;
    this.drafts.push(draft);
    return draft;
  }
}

interface NewNode
  extends Pick<NodeDraft, 'at' | 'parents'>,
    Partial<Pick<NodeDraft, 'declaration' | 'settings'>> {
  readonly kind: string;
  readonly edge: Edge;
}

function chooseEdge(declaration: NodeDeclaration, parents: readonly NodeDraft[], call: SettingsDraft): Edge {
  for (const parent of parents) {
    const parentKind = parent.declaration?.name ?? parent.input;
    if (!parent.output) call.refuse(`cannot follow ${parentKind}, which passes nothing on`);
    if (!parent.declaration && !declaration.followsSource) {
      const first = parent.output === 'stream' ? '|from()' : '|query()';
      call.refuse(`cannot follow ${parentKind} itself; put ${first} between them`);
    }
    if (declaration.onlyAfter && !declaration.onlyAfter.includes(parentKind)) {
      call.refuse(`can only follow ${declaration.onlyAfter.join(' or ')}, not ${parentKind}`);
    }
  }
  const input = parents[0]?.output;
  if (parents.some((parent) => parent.output !== input)) call.refuse('cannot mix a stream with batches');
  const edge = declaration.edges.find((candidate) => candidate.in === input);
  if (edge) return edge;
  return call.refuse(
    input === 'batch' ? 'takes a stream, but gets batches' : 'takes batches, but gets a stream',
  );
}

function refuseRivalClaims(drafts: readonly NodeDraft[], nodes: readonly GraphNode[]): void {
  const claimedAt = new Map<string, Position>();
  for (const [index, { declaration, settings, at }] of drafts.entries()) {
    const claim = settings?.isOpen ? undefined : declaration?.claims?.(nodes[index]?.settings ?? {});
    if (claim === undefined) continue;
    const rival = claimedAt.get(claim);
    if (rival) settings?.refuse(`cannot have ${claim}, as the node at line ${rival.line} has it`);
    claimedAt.set(claim, at);
  }
}

function finishNode(draft: NodeDraft, dbrps: readonly Dbrp[], nodeNames: readonly string[]): GraphNode {
  const { name, at, input, quiet, declaration } = draft;
  const calls = draft.settings?.calls ?? [];
  const settings = declaration?.settingsFrom?.({ calls, nodeNames }) ?? draft.settings?.finish() ?? {};
  const surroundings = { input, dbrps, parentCount: draft.parents.length };
  const problem = draft.settings?.isOpen ? undefined : declaration?.check?.(settings, surroundings);
  if (problem !== undefined) draft.settings?.refuse(problem);
  const handlers = draft.handlers.map((handler): HandlerCall => {
    const handlerSettings = handler.settings.finish();
    const handlerProblem = handler.settings.isOpen ? undefined : handler.syntax.check?.(handlerSettings);
    if (handlerProblem !== undefined) handler.settings.refuse(handlerProblem);
    return { kind: handler.syntax.name, settings: handlerSettings };
  });
  return {
    name,
    declaration: declaration?.name ?? (draft.parents.length === 0 ? input : NOOP),
    at,
    parents: draft.parents.map((parent) => parent.name),
    isObserver: declaration?.isObserver ?? false,
    input,
    settings,
    handlers,
    quiet,
    ...(draft.settings?.isOpen && { isOpen: true }),
  };
}
