import { type Budget, STEPS_PER_METHOD } from './budget.js';
import { memberOf } from './members.js';
import type { Call, Expression, Members, Pipeline } from './syntax.js';
import { isMap, isTrue, Struct, type TemplateValue } from './values.js';

/** What an expression sees. */
export interface Frame {
  readonly dot: TemplateValue;
  readonly variables: TemplateValue[];
  readonly budget: Budget;
}

const NO_ARGUMENTS: readonly TemplateValue[] = [];

export function evaluatePipeline({ commands, slots }: Pipeline, frame: Frame): TemplateValue {
  let value: TemplateValue;
  for (const command of commands) value = evaluate(command, frame, value);
  for (const slot of slots) frame.variables[slot] = value;
  return value;
}

function evaluate(expression: Expression, frame: Frame, piped: TemplateValue): TemplateValue {
  const value = compute(expression, frame, piped);
  frame.budget.spendOn(value);
  return value;
}

function compute(expression: Expression, frame: Frame, piped: TemplateValue): TemplateValue {
  switch (expression.kind) {
    case 'literal':
      return expression.value;
    case 'dot':
      return frame.dot;
    case 'piped':
      return piped;
    case 'variable':
      return frame.variables[expression.slot];
    case 'pipeline':
      return evaluatePipeline(expression, frame);
    case 'members':
      return readMembers(expression, frame, piped);
    case 'call':
      return call(expression, frame, piped);
  }
}

function readMembers({ receiver, names, args }: Members, frame: Frame, piped: TemplateValue): TemplateValue {
  frame.budget.spend(names.length);
  let value = compute(receiver, frame, undefined);
  let namesLeft = names.length;
  for (const name of names) {
    const takesArguments = --namesLeft === 0 && args.length > 0;
    const values = takesArguments ? args.map((arg) => evaluate(arg, frame, piped)) : NO_ARGUMENTS;
    if (!(value instanceof Struct || isMap(value))) frame.budget.spend(STEPS_PER_METHOD);
    value = memberOf(value, name, values);
  }
  return value;
}

function call({ function: called, args }: Call, frame: Frame, piped: TemplateValue): TemplateValue {
  const values: TemplateValue[] = [];
  for (const arg of args) {
    const value = evaluate(arg, frame, piped);
    values.push(value);
    if (called.stopsAt !== undefined && called.stopsAt === isTrue(value)) break;
  }
  if (called.steps) frame.budget.spend(called.steps(values));
  const result = called.apply(values);
  if (called.buildsText && typeof result === 'string') frame.budget.spendOnBuilt(result);
  return result;
}
