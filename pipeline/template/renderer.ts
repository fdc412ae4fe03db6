import { PointError } from '../errors.js';
import { type Limits, seeSetting } from '../limits.js';
import { Budget } from './budget.js';
import { evaluatePipeline, type Frame } from './evaluate.js';
import { append, checkSize, MAX_RENDER_DEPTH, TextTooLong } from './limits.js';
import type { Output } from './output.js';
import type { Action, Body, Choice, ParsedTemplate, Range } from './syntax.js';
import { placeIn } from './template-error.js';
import { describe } from './type-names.js';
import { isAbsent, isList, isMap, isTrue, sortedEntries, type TemplateValue } from './values.js';

const STEPS_PER_PRINT = 4;
const STEPS_PER_SORTED_KEY = 4;

/** A jump on its way out to the nearest `range`. */
type Jump = 'break' | 'continue' | undefined;

/** One rendering of a template. */
export class Renderer {
  private readonly budget: Budget;
  private text = '';
  private depth = 0;
  /** Where the latest action stands in the source. */
  private offset = 0;

  constructor(
    private readonly template: ParsedTemplate,
    private readonly output: Output,
    private readonly limits: Limits,
  ) {
    this.budget = new Budget(limits);
  }

  render(data: TemplateValue): string {
    const { templateOutput } = this.limits;
    try {
      this.runTemplate(this.template.main, data);
      return checkSize(this.text, templateOutput);
    } catch (error) {
      if (!(error instanceof PointError)) throw error;
      const reason =
        error instanceof TextTooLong
          ? `the text would be longer than ${templateOutput} bytes${seeSetting('templateOutput')}`
          : error.message;
      throw new PointError(`${placeIn(this.template.source, this.offset)}: ${reason}`);
    }
  }

  private runTemplate(body: Body, dot: TemplateValue): Jump {
    return this.runBody(body, { dot, variables: [dot], budget: this.budget });
  }

  private runBody(body: Body, frame: Frame): Jump {
    if (++this.depth > MAX_RENDER_DEPTH) {
      throw new PointError(`templates and blocks are nested more than ${MAX_RENDER_DEPTH} deep`);
    }
    this.budget.spend(1 + body.length);
    let jump: Jump;
    for (const node of body) {
      if (node.kind === 'text') this.write(this.output.text(node));
      else jump = this.runAction(node, frame);
      if (jump) break;
    }
    this.depth--;
    return jump;
  }

  private runAction(action: Action, frame: Frame): Jump {
    this.offset = action.offset;
    switch (action.kind) {
      case 'print':
        this.budget.spend(STEPS_PER_PRINT);
        this.write(this.output.value(action.pipeline, (pipeline) => evaluatePipeline(pipeline, frame)));
        return undefined;
      case 'assign':
        evaluatePipeline(action.pipeline, frame);
        return undefined;
      case 'choice':
        return this.runChoice(action, frame);
      case 'range':
        return this.runRange(action, frame);
      case 'include': {
        const dot = action.pipeline && evaluatePipeline(action.pipeline, frame);
        return this.runTemplate(this.template.definitions.get(action.name) ?? [], dot);
      }
      case 'break':
      case 'continue':
        return action.kind;
    }
  }

  private runChoice({ branches, otherwise }: Choice, frame: Frame): Jump {
    for (const { offset, condition, setsDot, body } of branches) {
      this.offset = offset;
      const value = evaluatePipeline(condition, frame);
      if (isTrue(value)) return this.runBody(body, setsDot ? { ...frame, dot: value } : frame);
    }
    return this.runBody(otherwise, frame);
  }

  private runRange({ pipeline, body, otherwise }: Range, frame: Frame): Jump {
    const collection = evaluatePipeline(pipeline, frame);
    if (isMap(collection)) this.budget.spend(collection.size * STEPS_PER_SORTED_KEY);
    const [keySlot, itemSlot] = [pipeline.slots.at(-2), pipeline.slots.at(-1)];
    let isEmpty = true;
    for (const [key, item] of entriesOf(collection)) {
      isEmpty = false;
      if (keySlot !== undefined) frame.variables[keySlot] = key;
      if (itemSlot !== undefined) frame.variables[itemSlot] = item;
      if (this.runBody(body, { ...frame, dot: item }) === 'break') break;
    }
    return isEmpty ? this.runBody(otherwise, frame) : undefined;
  }

  private write(text: string): void {
    this.text = append(this.text, text, this.limits.templateOutput);
  }
}

function* entriesOf(collection: TemplateValue): Iterable<readonly [TemplateValue, TemplateValue]> {
  if (isMap(collection)) {
    yield* sortedEntries(collection);
  } else if (isList(collection)) {
    for (const [index, item] of collection.entries()) yield [BigInt(index), item];
  } else if (typeof collection === 'bigint') {
    for (let index = 0n; index < collection; index++) yield [index, index];
  } else if (!isAbsent(collection)) {
    throw new PointError(`range needs a list, a map or an int, not ${describe(collection)}`);
  }
}
