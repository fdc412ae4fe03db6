import { type Catalog, findName } from '../graph/catalog.js';
import type { Position } from '../text/script-error.js';
import type { Call, Comments, Expression, Link } from '../tick/syntax.js';
import { closingLinks } from './additions.js';
import { parseCondition } from './conditions.js';
import { meaningOf, type NodeMeaning, nodeNamed, type PropertyMeaning } from './meaning.js';
import type { Signature } from './signature.js';
import { isSource, type Place, type Stage } from './stage.js';
import { call, joinComments, link } from './trees.js';
import type { Vars } from './vars.js';

export interface Translated {
  readonly expression: Expression;
  /** Present if it is a node. */
  readonly place?: Place;
}

/** What the chains of one script share. */
export interface Translation {
  readonly catalog: Catalog;
  readonly vars: Vars;
  readonly stages: Stage[];
  translate(expression: Expression): Translated;
}

/** Writes one chain in today's syntax, call by call. */
export class ChainWriter {
  readonly links: Link[] = [];
  /** The stage that this chain made last, while more of its properties may come. */
  private open: Stage | undefined;
  /** Comments that go above the next link. */
  private waiting: Comments | undefined;

  constructor(
    public place: Place,
    private readonly translation: Translation,
  ) {}

  /** Adds a call as whatever the catalog says that it is. */
  add(written: Call): void {
    const meaning = meaningOf(written, this.place, this.translation.catalog);
    if (meaning.kind === 'node') this.addNode(written, meaning);
    else this.addProperty(written, meaning);
  }

  /** Adds a call as a node, even where a property has its name. */
  addAsNode(written: Call): void {
    const meaning = nodeNamed(written, this.translation.catalog);
    if (meaning) this.addNode(written, meaning);
    else this.push(link('|', written));
  }

  /** Today a stream is read through `from`. */
  leaveSource(at: Position): void {
    const { stage } = this.place;
    if (isSource(stage) && stage.name === 'stream') this.addAsNode(call('from', at));
  }

  /** Ends the stage in hand, so that what follows leaves it as it is. */
  share(): void {
    this.close();
    this.place = { ...this.place, isShared: true };
  }

  comment(comments: Comments | undefined): void {
    this.waiting = joinComments(this.waiting, comments);
  }

  push(added: Link): void {
    const commented = { ...added, comments: this.waiting };
    this.waiting = undefined;
    this.links.push(commented);
    if (this.open) this.open.lastLink = commented;
  }

  /** Gives the comments that no link has taken. */
  finish(): Comments | undefined {
    this.share();
    return this.waiting;
  }

  private addNode(written: Call, { name, declaration, signature }: NodeMeaning): void {
    if (!declaration?.followsSource) this.leaveSource(written.at);
    this.close();
    const args = written.args.map((argument) => this.translation.translate(argument));
    const target = { ...written, args: this.adapted(args, signature) };
    const parents = [this.place.stage, ...args.flatMap(({ place }) => (place ? [place.stage] : []))];
    this.begin({ name, declaration, parents, call: target });
    this.open = this.place.stage;
    this.push(link('|', target));
  }

  private addProperty(written: Call, { name, signature, handler }: PropertyMeaning): void {
    const args = written.args.map((argument) => this.translation.translate(argument));
    const target = { ...written, args: this.adapted(args, signature) };
    const { stage, isShared } = this.place;
    if (findName(name, Object.keys(stage.declaration?.props ?? {}))) stage.properties.set(name, target);
    this.place = { stage, isShared, handler: handler ?? this.place.handler };
    this.push(link('.', target));
  }

  private begin(parts: Pick<Stage, 'name' | 'declaration' | 'parents' | 'call'>): void {
    const stage: Stage = { ...parts, properties: new Map(), links: this.links, lastLink: undefined };
    this.translation.stages.push(stage);
    this.place = { stage };
  }

  private close(): void {
    const { open } = this;
    if (!open) return;
    this.open = undefined;
    const { catalog, vars } = this.translation;
    for (const added of closingLinks(open, vars.textOf(open.call.args[0]))) {
      this.links.push(added);
      const { operator, target } = added;
      if (operator !== '|' || target.kind !== 'call') continue;
      const { name } = target;
      this.begin({ name, declaration: catalog.nodes.get(name), parents: [this.place.stage], call: target });
    }
  }

  private adapted(args: readonly Translated[], signature: Signature): Expression[] {
    return args.map(({ expression }, index) => adapt(expression, signature.typeAt(index), this.translation));
  }
}

/** Turns an argument into the type that is wanted, where v0.1 writes that type in another way. */
function adapt(argument: Expression, type: string | undefined, { vars, catalog }: Translation): Expression {
  if (type === 'lambda' && argument.kind === 'string') return parseCondition(argument, catalog.limits);
  if (type === 'lambda' && argument.kind === 'identifier') vars.conditions.add(argument.name);
  if (type === 'float' && argument.kind === 'int') {
    return { ...argument, kind: 'float', value: Number(argument.value) };
  }
  return argument;
}
