import { v4 as uuid } from 'uuid';
import { z } from 'zod';
import { messageOf } from '../../pipeline/errors.js';
import { formatGoDuration, SECOND } from '../../pipeline/model/duration.js';
import { Fields } from '../../pipeline/model/fields.js';
import { Tags } from '../../pipeline/model/tags.js';
import { describeIssues } from '../../pipeline/schemas.js';
import type { Basics } from '../basics.js';
import { withoutSecrets } from '../config/secrets.js';
import type { PlainTable } from '../config/section.js';
import { Refused } from '../errors.js';
import { Connections } from './connections.js';
import type { Handler, HandlerOptions, OutgoingEvent } from './define.js';
import { refuseIfDisabled } from './disabled.js';
import { defaultOptions } from './json-options.js';
import { isOff, settingsFor } from './settings.js';
import { WriteCounts } from './write-counts.js';

const DEFAULT_TIMEOUT = 30 * SECOND;

/** Runs handlers, one try at a time. No try outlasts its timeout, and no error holds a secret. */
export class Sender {
  readonly connections = new Connections();
  readonly counts = new WriteCounts();

  constructor(
    private readonly basics: Basics,
    private readonly serverUrl: string,
  ) {}

  /** False if the handler's service is not enabled, so that nothing was sent. */
  async send(
    handler: Handler,
    options: HandlerOptions,
    event: OutgoingEvent,
    stopping?: AbortSignal,
  ): Promise<boolean> {
    const { config, http, clock } = this.basics;
    refuseIfDisabled(handler.kind, config);
    const settings = settingsFor(handler, options, config);
    if (isOff(settings)) return false;
    const tags = handler.countedBy?.(options, settings);
    const ending = new AbortController();
    const timeout = handler.timeout?.(options, settings) || DEFAULT_TIMEOUT;
    const cancel = clock.at(clock.now().plus(timeout), () =>
      ending.abort(new Error(`no answer within ${formatGoDuration(timeout)}`)),
    );
    const stop = (): void => ending.abort(stopping?.reason);
    stopping?.addEventListener('abort', stop);
    try {
      const { signal } = ending;
      const context = {
        options,
        settings,
        config,
        http,
        signal,
        connections: this.connections,
        serverUrl: this.serverUrl,
      };
      await Promise.race([handler.send(event, context), rejectionOn(signal)]);
      if (tags) this.counts.add(handler.kind, tags, 'write_messages');
      return true;
    } catch (error) {
      if (tags) this.counts.add(handler.kind, tags, 'write_errors');
      const failure = error instanceof Error ? error : new Error(messageOf(error));
      failure.message = withoutSecrets(failure.message, config);
      throw failure;
    } finally {
      cancel();
      stopping?.removeEventListener('abort', stop);
    }
  }

  /** The options of the handler's service test, with their defaults. */
  testDefaults(handler: Handler): PlainTable {
    return this.testSchema(handler).parse({});
  }

  /** Sends once. Throws `Refused` for bad options, and whatever else keeps the event from arriving. */
  async test(handler: Handler, given: PlainTable): Promise<void> {
    const values = this.testSchema(handler).safeParse(given);
    if (!values.success) throw new Refused(describeIssues(values.error));
    const defaults = defaultOptions(handler);
    const send = async (event: Partial<OutgoingEvent>, options = {}): Promise<void> => {
      const isSent = await this.send(
        handler,
        { ...defaults, ...options },
        { ...this.emptyEvent(), ...event },
      );
      if (!isSent) throw new Error(`the ${handler.kind} service is not enabled`);
    };
    await handler.test?.run(values.data, send, settingsFor(handler, defaults, this.basics.config));
  }

  private testSchema(handler: Handler): z.ZodObject {
    return z.object(
      handler.test?.options(settingsFor(handler, defaultOptions(handler), this.basics.config)) ?? {},
    );
  }

  private emptyEvent(): OutgoingEvent {
    const texts = {
      id: '',
      message: '',
      details: '',
      name: '',
      taskName: '',
      category: '',
      group: '',
      topic: '',
    };
    const levels = { level: 'OK', previousLevel: 'OK', recoverable: false } as const;
    return {
      ...texts,
      ...levels,
      key: uuid(),
      time: this.basics.clock.now(),
      duration: 0,
      tags: Tags.NONE,
      fields: Fields.NONE,
      data: [],
    };
  }
}

function rejectionOn(signal: AbortSignal): Promise<never> {
  return new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
}
