// A signature is one typed form of an operator or a function, together with its behaviour.
import type { Time } from '../model/time.js';
import type { Position } from '../text/script-error.js';
import { fail } from './lambda-error.js';
import type { Operand, Run } from './operand.js';
import type { Value, ValueOfType, ValueType } from './values.js';

export interface LambdaEnvironment {
  now(): Time;
}

/** One use of an operator or a function in a lambda. */
export interface CallSite {
  readonly at: Position;
  /** Where its region begins in the lambda's state. */
  readonly offset: number;
  readonly environment: LambdaEnvironment;
}

export interface Signature {
  readonly params: readonly ValueType[];
  readonly result: ValueType;
  /** Makes the closure that runs per point, from arguments of exactly the types in `params`. */
  readonly link: (args: readonly Operand[], site: CallSite) => Run;
}

type Types = readonly ValueType[];
type ValuesOf<Params extends Types> = { -readonly [Index in keyof Params]: ValueOfType[Params[Index]] };
type OperandsOf<Params extends Types> = { [Index in keyof Params]: Operand<ValueOfType[Params[Index]]> };

/** A form that makes its own closure: to skip an argument, to prepare one, or to use the state. */
export function linked<const Params extends Types, Result extends ValueType>(
  params: Params,
  result: Result,
  link: (args: OperandsOf<Params>, site: CallSite) => Run<ValueOfType[Result]>,
): Signature {
  return { params, result, link: (args, site) => link(args as OperandsOf<Params>, site) };
}

/** A form that has a result for all values of its arguments. */
export function total<const Params extends Types, Result extends ValueType>(
  params: Params,
  result: Result,
  apply: (...values: ValuesOf<Params>) => ValueOfType[Result],
): Signature {
  return { params, result, link: (args) => applying(untyped(apply), args) };
}

/** A form that gives undefined for some values; `explain` then says why the point fails. */
export function fallible<const Params extends Types, Result extends ValueType>(
  params: Params,
  result: Result,
  apply: (...values: ValuesOf<Params>) => ValueOfType[Result] | undefined,
  explain: (...values: ValuesOf<Params>) => string,
): Signature {
  const link: Signature['link'] = (args, { at }) => {
    const refuse: Apply<never> = (...values) => fail(untyped(explain)(...values), at);
    return applyingOrElse(untyped(apply), refuse, args);
  };
  return { params, result, link };
}

type Apply<Result> = (...values: Value[]) => Result;

/** The compiler links a form only to arguments of its own types. */
function untyped<Result>(apply: (...values: never) => Result): Apply<Result> {
  return apply as Apply<Result>;
}

function applying(apply: Apply<Value>, args: readonly Operand[]): Run {
  const runs = args.map(({ run }) => run);
  const [first, second, third] = runs;
  if (!first || third) return (point, state) => apply(...runs.map((run) => run(point, state)));
  if (!second) return (point, state) => apply(first(point, state));
  const constant = args[1]?.constant;
  const [left, right] = args.map(({ slot }) => slot);
  if (left !== undefined && constant !== undefined)
    return ({ fields }) => apply(fields.at(left) as Value, constant);
  if (left !== undefined && right !== undefined)
    return ({ fields }) => apply(fields.at(left) as Value, fields.at(right) as Value);
  if (constant !== undefined) return (point, state) => apply(first(point, state), constant);
  return (point, state) => apply(first(point, state), second(point, state));
}

function applyingOrElse(
  apply: Apply<Value | undefined>,
  refuse: Apply<never>,
  args: readonly Operand[],
): Run {
  const [first, second, third] = args.map(({ run }) => run);
  if (!first || third) return applying((...values) => apply(...values) ?? refuse(...values), args);
  if (!second) {
    return (point, state) => {
      const value = first(point, state);
      return apply(value) ?? refuse(value);
    };
  }
  return (point, state) => {
    const left = first(point, state);
    const right = second(point, state);
    return apply(left, right) ?? refuse(left, right);
  };
}

/** The types that an operator or a function takes. */
export interface Overloads {
  readonly signatures: readonly Signature[];
  /** Set if an int may not stand in for a float. */
  readonly hasExactTypes?: boolean;
}

/** The form for arguments of these types. If none fits exactly, ints may stand in for floats. */
export function findSignature({ signatures, hasExactTypes }: Overloads, types: Types): Signature | undefined {
  const find = (widens: boolean): Signature | undefined =>
    signatures.find(
      ({ params }) =>
        params.length === types.length &&
        types.every((type, index) => {
          return type === params[index] || (widens && type === 'int' && params[index] === 'float');
        }),
    );
  return find(false) ?? (hasExactTypes ? undefined : find(true));
}
