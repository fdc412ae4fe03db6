// The calls that only v0.1 has, or that it writes in a way of its own.
import { ScriptError } from '../text/script-error.js';
import { didYouMean } from '../text/suggest.js';
import type { Call, Chain, Expression } from '../tick/syntax.js';
import { isInfluxqlFunction, RESULT } from './additions.js';
import { ChainWriter, type Translated, type Translation } from './chain-writer.js';
import { comparison } from './conditions.js';
import { type FunctionUse, functionsOf } from './map-reduce.js';
import { nodeNamed } from './meaning.js';
import { Signature } from './signature.js';
import type { Place } from './stage.js';
import { call, joinComments, link, lostComments, type Text, text, withoutComments } from './trees.js';

/** Translates a chain whose head is the node at `start`. */
export function translateChain(chain: Chain, start: Place, translation: Translation): Translated {
  const writer = new ChainWriter(start, translation);
  const rewriter = new CallRewriter(writer, translation);
  for (const { target, comments } of chain.links) {
    writer.comment(comments);
    if (target.kind === 'call') rewriter.add(target);
    else writer.push(link('.', target));
  }
  const untaken = writer.finish();
  const { links, place } = writer;
  const head = { ...chain.head, comments: joinComments(chain.head.comments, untaken) };
  return { expression: links.length > 0 ? { ...chain, head, links } : head, place };
}

class CallRewriter {
  /** The InfluxQL function of a `.map()` that has had no `.reduce()` yet. */
  private mapped: string | undefined;

  constructor(
    private readonly writer: ChainWriter,
    private readonly translation: Translation,
  ) {}

  add(written: Call): void {
    const { name } = written;
    if (name === 'map' || name === 'reduce' || name === 'mapReduce') this.mapReduce(written);
    else if (name === 'fork') this.fork(written);
    else if (name === 'from') this.from(written);
    else this.addRewritten(written, this.rewrite(written));
  }

  private rewrite(written: Call): Call {
    const { name, args } = written;
    if (name === 'where' && args.length === 3) return { ...written, args: this.comparison(written) };
    if (name === 'groupBy') return { ...written, args: args.map(withoutTimeCall) };
    const isAddress = name === 'httpOut' && /^https?:\/\//i.test(this.textOf(args[0])?.value ?? '');
    return isAddress ? { ...written, name: 'httpPost' } : written;
  }

  private addRewritten(written: Call, rewritten: Call): void {
    const { writer } = this;
    if (rewritten !== written) writer.comment(lostComments(written, rewritten));
    // On `stream` itself these become properties of the `from` that is put in.
    if (written.name === 'where' || written.name === 'groupBy') writer.leaveSource(written.at);
    writer.add(rewritten);
  }

  private fork(written: Call): void {
    const [extra] = written.args;
    if (extra) throw new ScriptError('.fork() takes no arguments', extra.at);
    const { writer } = this;
    writer.comment(lostComments(written, {}));
    writer.share();
    writer.leaveSource(written.at);
  }

  private from(written: Call): void {
    const { writer } = this;
    const { stage, isShared } = writer.place;
    const [measurement, extra] = written.args;
    if (extra) throw new ScriptError('.from() takes one argument, the name of a measurement', extra.at);
    if (!measurement) writer.comment(lostComments(written, {}));
    const isUnsaid = stage.name === 'from' && !isShared && !stage.properties.has('measurement');
    if (!isUnsaid) writer.addAsNode(call('from', written.at));
    if (measurement) writer.add({ ...written, name: 'measurement' });
  }

  private comparison({ at, args }: Call): Expression[] {
    const [name, operator] = args.map((argument) => this.textOf(argument));
    const [, , value] = args;
    if (!name || !operator || !value) {
      throw new ScriptError('.where() takes a condition, or a name, an operator and a value', at);
    }
    return [
      comparison(name, operator, this.translation.vars.translate(value), this.translation.catalog.limits),
    ];
  }

  private mapReduce(written: Call): void {
    const uses = functionsOf(written, this.translation.vars.functions).map(withoutComments);
    this.writer.comment(lostComments(written, uses));
    for (const [index, use] of uses.entries()) {
      const isReduce = written.name === 'reduce' || index > 0;
      const mapped = isReduce && this.writer.place.stage.name === this.mapped ? this.mapped : undefined;
      this.mapped = use.isBuiltIn && !isReduce ? use.name : undefined;
      if (use.isBuiltIn && mapped !== undefined) refuseOtherReduce(use, mapped);
      else this.writer.addAsNode(use.isBuiltIn ? this.builtIn(use) : call(use.name, use.at, ...use.args));
    }
  }

  /** Without arguments, a function reads `value`. */
  private builtIn({ name, at, args }: FunctionUse): Call {
    const { catalog } = this.translation;
    const declaration = nodeNamed(call(name, at), catalog)?.declaration;
    if (!declaration || !('field' in declaration.args)) {
      const known = [...catalog.nodes.values()].filter((each) => isInfluxqlFunction({ declaration: each }));
      const near = didYouMean(
        name,
        known.map((each) => each.name),
      );
      throw new ScriptError(`there is no function influxql.${name}${near}`, at);
    }
    const readsValue = args.length === 0 && Signature.of(declaration.args).types.length === 1;
    return call(name, at, ...(readsValue ? [text(RESULT, at)] : args));
  }

  private textOf(expression: Expression | undefined): Text | undefined {
    const { vars } = this.translation;
    return expression && vars.textOf(vars.translate(expression));
  }
}

/** An InfluxQL function maps a whole window at once, so its reduce has nothing left to do. */
function refuseOtherReduce({ name, at }: FunctionUse, mapped: string): void {
  if (name === mapped || (mapped === 'count' && name === 'sum')) return;
  throw new ScriptError(
    `influxql.${name} cannot reduce what influxql.${mapped} maps; use the same for both`,
    at,
  );
}

/** A bare duration groups a query by time. */
function withoutTimeCall(argument: Expression): Expression {
  const isTime = argument.kind === 'call' && argument.name === 'time' && argument.args.length === 1;
  return (isTime ? argument.args[0] : undefined) ?? argument;
}
