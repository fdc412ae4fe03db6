import type { z } from 'zod';
import type { CollectedEvent } from '../../pipeline/alert/event.js';
import type { Duration } from '../../pipeline/model/duration.js';
import type { ConfigSource } from '../config/config.js';
import type { PlainTable, Section } from '../config/section.js';
import type { HttpClient } from '../net/http-client.js';
import type { Connections } from './connections.js';
import { refuseIfDisabled } from './disabled.js';
import type { Options, OptionValues } from './options.js';

/** An event on its way to one handler. */
export interface OutgoingEvent extends CollectedEvent {
  /** The same on every try and after a restart, for receivers that can drop repeats. */
  readonly key: string;
  readonly topic: string;
}

export interface SendContext<Values, Settings> {
  readonly options: Values;
  /** The handler's section as it is now or, of a list, the element that `choose` gave. */
  readonly settings: Settings;
  readonly config: ConfigSource;
  readonly http: HttpClient;
  readonly connections: Connections;
  /** The server's own API address. */
  readonly serverUrl: string;
  /** Aborts when the try has taken too long, or the server stops. */
  readonly signal: AbortSignal;
}

/** Sends one event for a service test. What the event leaves out is empty; options are keyed as declared. */
export type TestSender<Values> = (event: Partial<OutgoingEvent>, options?: Partial<Values>) => Promise<void>;

interface ServiceTest<Values, Settings, Shape extends z.ZodRawShape> {
  /** Where that is not the handler's kind. */
  readonly name?: string;
  /** The test's options, each with its default. */
  options(settings: Settings): Shape;
  run(given: z.output<z.ZodObject<Shape>>, send: TestSender<Values>, settings: Settings): Promise<void>;
}

type ElementOf<Value> = Value extends readonly (infer Element)[] ? Element : Value;

interface HandlerSpec<Declared extends Options, Values, SectionValue, Settings, Shape extends z.ZodRawShape> {
  readonly kind: string;
  /** How scripts call it, where that is not its kind. */
  readonly call?: string;
  /** For the manual: what it sends, and the receiver's limits and how they are kept. */
  readonly doc: string;
  /** For the manual: what its tests deliver to, such as `a mock` or `Mosquitto`. */
  readonly testedAgainst: string;
  /** Its keys `enabled`, `global` and `state-changes-only`, if it has them, act without the handler's help. */
  readonly section?: Section<SectionValue>;
  readonly options: Declared;
  /** Deliveries go one at a time, in the order of their events, even across alert ids. */
  readonly isSerial?: boolean;
  /** It runs a program or touches a file, so not every caller may define it. */
  readonly usesMachine?: boolean;
  readonly test?: ServiceTest<Values, Settings, Shape>;
  /** For a section that is a list: the name of the element to use. Empty is the default one. */
  choose?(options: Values): string;
  /** Gives the reason to refuse options that are each fine but do not go together. */
  check?(options: Values): string | undefined;
  /** Throws if the options name something that the configuration lacks. */
  prepare?(options: Values, config: ConfigSource): void;
  /** How long a try may take, if the user has a say in that. */
  timeout?(options: Values, settings: Settings): Duration;
  /** With these tags, its tries are counted in a statistic named after its kind. */
  countedBy?(options: Values, settings: Settings): Record<string, string>;
  /** Tries once. A `FinalError` means that another try cannot help. */
  send(event: OutgoingEvent, context: SendContext<Values, Settings>): Promise<void>;
}

export type HandlerOptions = Readonly<Record<string, unknown>>;
export type Handler = HandlerSpec<Options, HandlerOptions, unknown, PlainTable, z.ZodRawShape>;

/** All there is to say about one way of delivering alerts. */
export function defineHandler<
  Declared extends Options,
  SectionValue = undefined,
  Shape extends z.ZodRawShape = z.ZodRawShape,
>(
  spec: HandlerSpec<Declared, OptionValues<Declared>, SectionValue, ElementOf<SectionValue>, Shape>,
): Handler {
  const prepare: typeof spec.prepare = (options, config) => {
    refuseIfDisabled(spec.kind, config);
    spec.prepare?.(options, config);
  };
  return { ...spec, prepare } as unknown as Handler;
}
