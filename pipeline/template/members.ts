import { PointError } from '../errors.js';
import { Time } from '../model/time.js';
import { didYouMean } from '../text/suggest.js';
import { plainForm } from './format/plain.js';
import { wrongArgumentCount } from './functions.js';
import { DURATION_METHODS, type Methods, TIME_METHODS } from './methods.js';
import { describe } from './type-names.js';
import { DurationValue, isAbsent, isMap, NamedInt, Struct, type TemplateValue } from './values.js';
import { ZonedTime } from './zoned-time.js';

/** Strings have it too, as scripts written for Go's typed levels say `.Level.String`. */
const NAME_METHODS: Methods<string | NamedInt> = new Map([['String', plainForm]]);
const NO_METHODS: Methods<TemplateValue> = new Map();

/** `receiver.name args`: a record's member, a map's entry or a method's result. */
export function memberOf(
  receiver: TemplateValue,
  name: string,
  args: readonly TemplateValue[],
): TemplateValue {
  if (receiver instanceof Struct || isMap(receiver)) {
    const value = receiver instanceof Struct ? structMember(receiver, name) : receiver.get(name);
    if (args.length > 0) throw new PointError(`.${name} is no method, so it takes no arguments`);
    return value;
  }
  if (isAbsent(receiver)) return undefined;
  if (receiver instanceof Time) return callMethod(TIME_METHODS, new ZonedTime(receiver), name, args);
  if (receiver instanceof ZonedTime) return callMethod(TIME_METHODS, receiver, name, args);
  if (receiver instanceof DurationValue) return callMethod(DURATION_METHODS, receiver, name, args);
  const isName = typeof receiver === 'string' || receiver instanceof NamedInt;
  return isName
    ? callMethod(NAME_METHODS, receiver, name, args)
    : callMethod(NO_METHODS, receiver, name, args);
}

function structMember({ members }: Struct, name: string): TemplateValue {
  if (Object.hasOwn(members, name)) return members[name];
  throw new PointError(noSuchMember(name, Object.keys(members)));
}

export function noSuchMember(name: string, known: readonly string[]): string {
  const hint = didYouMean(name, known, dotted) || `; there are ${known.map(dotted).join(' ')}`;
  return `there is no .${name}${hint}`;
}

function callMethod<Receiver extends TemplateValue>(
  methods: Methods<Receiver>,
  receiver: Receiver,
  name: string,
  args: readonly TemplateValue[],
): TemplateValue {
  const method = methods.get(name);
  if (!method) {
    throw new PointError(`${describe(receiver)} has no .${name}${didYouMean(name, methods.keys(), dotted)}`);
  }
  const wanted = method.length - 1;
  const fault = wrongArgumentCount(dotted(name), [wanted, wanted], args.length);
  if (fault) throw new PointError(fault);
  return method(receiver, args[0]);
}

function dotted(name: string): string {
  return `.${name}`;
}
