import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../../pipeline/errors.js';
import { type TopicHandlerSpec, topicHandlersTable } from '../../../store/alert-tables.js';
import { put, remove } from '../../../store/store.js';
import { NotFound, Refused } from '../../errors.js';
import { type Selection, select } from '../../ids.js';
import { KeyedLock } from '../../keyed-lock.js';
import type { ActionContext } from './actions.js';
import { TopicHandler } from './topic-handler.js';

export type { TopicHandlerSpec };

const keyOf = ({ topic, id }: Pick<TopicHandlerSpec, 'topic' | 'id'>): string => JSON.stringify([topic, id]);

/** Handlers to take away, and handlers to put in their place. */
export interface Replacement {
  readonly old: readonly TopicHandlerSpec[];
  readonly new: readonly TopicHandlerSpec[];
}

/** The handlers defined through the API. A change is on disk when it resolves, or has not happened. */
export class TopicHandlers {
  private readonly handlers = new Map<string, TopicHandler>();
  private readonly lock = new KeyedLock();

  constructor(private readonly context: ActionContext) {}

  async load(): Promise<void> {
    for await (const [key, spec] of this.context.writes.store.entries(topicHandlersTable)) {
      try {
        const handler = new TopicHandler(spec, this.context);
        for (const action of handler.actions) await action.restore?.();
        this.handlers.set(key, handler);
      } catch (error) {
        this.context.log.write('error', 'cannot load a handler', {
          topic: spec.topic,
          handler: spec.id,
          err: messageOf(error),
        });
      }
    }
    for (const handler of this.handlers.values()) handler.start();
  }

  list(topic: string, pattern?: string): TopicHandlerSpec[] {
    const onTopic = this.specs().filter((spec) => spec.topic === topic);
    return select(new Map(onTopic.map((spec) => [spec.id, spec])), { pattern });
  }

  listAll(page: Selection): TopicHandlerSpec[] {
    return select(new Map(this.specs().map((spec) => [`${spec.topic} ${spec.id}`, spec])), page);
  }

  find(topic: string, id: string): TopicHandlerSpec | undefined {
    return this.handlers.get(keyOf({ topic, id }))?.spec;
  }

  get(topic: string, id: string): TopicHandlerSpec {
    const spec = this.find(topic, id);
    if (spec) return spec;
    throw new NotFound(`the topic ${topic} has no handler ${id}`);
  }

  /** The topics into which this one's handlers lead. */
  topicsAfter(topic: string): string[] {
    const onTopic = [...this.handlers.values()].filter(({ spec }) => spec.topic === topic);
    return onTopic.flatMap(({ actions }) => actions.flatMap(({ leadsTo }) => leadsTo));
  }

  /** The same handler on each topic that it hangs on. */
  twinsOf(spec: TopicHandlerSpec): TopicHandlerSpec[] {
    return this.specs().filter((other) => isDeepStrictEqual({ ...other, topic: spec.topic }, spec));
  }

  /** `plan` runs when no other change is under way, so what it reads still holds. Gives what it planned. */
  replace(plan: () => Replacement): Promise<Replacement> {
    return this.lock.run([''], async () => {
      const replacement = plan();
      const created = replacement.new.map((spec) => new TopicHandler(spec, this.context));
      this.check(created, replacement.old.map(keyOf));
      const removals = replacement.old.map((spec) => remove(topicHandlersTable, keyOf(spec)));
      const additions = replacement.new.map((spec) => put(topicHandlersTable, keyOf(spec), spec));
      await this.context.writes.store.commit([...removals, ...additions], { sync: true });
      for (const key of replacement.old.map(keyOf)) {
        this.handlers.get(key)?.retire();
        this.handlers.delete(key);
      }
      for (const handler of created) {
        this.handlers.set(keyOf(handler.spec), handler);
        handler.start();
      }
      return replacement;
    });
  }

  suspend(): void {
    for (const action of [...this.handlers.values()].flatMap(({ actions }) => actions)) action.suspend?.();
  }

  private specs(): TopicHandlerSpec[] {
    return [...this.handlers.values()].map(({ spec }) => spec);
  }

  private check(created: readonly TopicHandler[], removedKeys: readonly string[]): void {
    const kept = new Map([...this.handlers].filter(([key]) => !removedKeys.includes(key)));
    for (const { spec, actions } of created) {
      if (kept.has(keyOf(spec)))
        throw new Refused(`the topic ${spec.topic} already has a handler ${spec.id}`);
      for (const action of actions) action.checkConfig?.();
    }
    const all = [...kept.values(), ...created];
    for (const { spec } of created) {
      const cycle = pathBack(spec.topic, all);
      if (cycle) throw new Refused(`events would go round in a cycle: ${cycle.join(' -> ')}`);
    }
  }
}

/** The topics through which an event of `start` would come back to it, if it would. */
function pathBack(start: string, handlers: readonly TopicHandler[]): string[] | undefined {
  const paths = [[start]];
  const seen = new Set<string>();
  for (const path of paths) {
    const onward = handlers.filter(({ spec }) => spec.topic === path.at(-1));
    for (const next of onward.flatMap(({ actions }) => actions.flatMap(({ leadsTo }) => leadsTo))) {
      if (next === start) return [...path, next];
      if (!seen.has(next)) paths.push([...path, next]);
      seen.add(next);
    }
  }
  return undefined;
}
