import type { Graph, GraphNode } from '../../graph/graph.js';
import { DEFAULT_LIMITS } from '../../limits.js';
import { type Position, withExcerpts } from '../../text/script-error.js';
import type { Registry } from '../registry.js';
import type { NodeKind, NodeSettings } from '../run/node-settings.js';
import { describeEndpoint, type Endpoint, readSink, readSources } from './endpoint.js';
import { tooLarge } from './groups.js';
import { parse } from './parser.js';
import { type ForkStage, type Stage, StageReader } from './stages.js';
import { type Chain, positionOf } from './syntax.js';

const START: Position = { line: 1, column: 1 };

/** Checks all of a script, and opens nothing. Throws a `ScriptError`. */
export function compileScript(script: string, registry: Registry): Graph {
  return withExcerpts(script, () => compile(parse(script), registry));
}

export function compile(chain: Chain, registry: Registry): Graph {
  const builder = new GraphBuilder(registry);
  builder.addChain(chain, undefined);
  return { type: 'stream', dbrps: [], nodes: builder.nodes };
}

interface Place {
  readonly at: Position;
  readonly parents: readonly string[];
  /** What `-print-pipeline` shows. */
  readonly label: string;
  /** The start of its name, where that is not its kind. */
  readonly stem?: string;
}

class GraphBuilder {
  readonly nodes: GraphNode[] = [];
  private readonly root: string;

  constructor(private readonly registry: Registry) {
    this.root = this.add('stream', {}, { at: START, parents: [], label: '' });
  }

  /** Gives the name of its last node. Without a parent, the chain is in head position. */
  addChain(chain: Chain, parent: string | undefined): string {
    const stages = new StageReader(this.registry).read(chain, parent === undefined);
    let last = parent;
    for (const stage of stages) last = this.addStage(stage, last);
    return last ?? this.addSource([], START);
  }

  private addStage(stage: Stage, previous: string | undefined): string {
    if (stage.kind === 'input') return this.addSource(readSources(stage.endpoints), positionOf(stage));
    if (stage.kind === 'parallel') {
      const parents = stage.chains.map((chain) => this.addChain(chain, undefined));
      return this.add('merge', {}, { at: stage.at, parents, label: 'merge' });
    }
    const at = stage.kind === 'output' ? stage.endpoint.at : stage.at;
    const parents = [previous ?? this.addSource([], at)];
    if (stage.kind === 'fork') return this.addFork(stage, parents);
    if (stage.kind === 'output') {
      const endpoint = readSink(stage.endpoint);
      return this.add('sink', { endpoint }, { at, parents, label: describeEndpoint(endpoint) });
    }
    const { calls } = stage;
    const label = calls.map(({ declaration }) => declaration.name).join(', ');
    return this.add('step', { calls }, { at, parents, label, stem: calls[0].declaration.name });
  }

  private addSource(endpoints: readonly Endpoint[], at: Position): string {
    const label = endpoints.map(describeEndpoint).join(' ') || 'no source';
    return this.add('source', { endpoints }, { at, parents: [this.root], label });
  }

  private addFork({ at, call, branches }: ForkStage, parents: readonly string[]): string {
    const { name } = call.declaration;
    const entrances: string[] = [];
    const settings = { call, keys: branches.map(({ keys }) => keys), entrances };
    const fork = this.add('fork', settings, { at, parents, label: name, stem: name });
    const ends = branches.map(({ keys, chain }) => {
      const label = ['branch', ...keys.map((key) => `'${key}'`)].join(' ');
      const entrance = this.add('branch', {}, { at, parents: [fork], label });
      entrances.push(entrance);
      return this.addChain(chain, entrance);
    });
    return this.add('rejoin', { entrances }, { at, parents: [fork, ...ends], label: `end of ${name}` });
  }

  private add<Kind extends NodeKind>(kind: Kind, settings: NodeSettings[Kind], place: Place): string {
    const { at, parents, label, stem = kind } = place;
    if (this.nodes.length >= DEFAULT_LIMITS.nodes) throw tooLarge(at);
    // A stem that ended in a digit could give two nodes one name.
    const name = `${stem.replace(/\W/g, '_').replace(/\d$/, '$&_')}${this.nodes.length}`;
    const usual = { isObserver: false, input: 'stream', handlers: [], quiet: true } as const;
    this.nodes.push({ ...usual, name, declaration: kind, at, parents, settings: { ...settings, label, at } });
    return name;
  }
}
