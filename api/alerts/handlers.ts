import { z } from 'zod';
import { isAnonymous } from '../../server/alerts/topic.js';
import type { Replacement, TopicHandlers } from '../../server/alerts/topic-handlers/topic-handlers.js';
import type { RemoteGuard } from '../access/remote-guard.js';
import { link, pageQuery, V1_PREVIEW } from '../common.js';
import { type Route, type RouteRequest, route } from '../rest/route.js';
import { handlerBody, handlerJson, patchBody, patched, toSpec } from './handler-shapes.js';
import { topicPath } from './topics.js';

type Origin = Pick<RouteRequest<string, unknown, unknown>, 'base' | 'caller'>;

export function handlerRoutes(handlers: TopicHandlers, guard: RemoteGuard): Route[] {
  const replace = async (
    { base, caller }: Origin,
    topic: string,
    plan: () => Replacement,
  ): Promise<unknown> => {
    const guarded = (): Replacement => {
      const replacement = plan();
      const actions = replacement.new.flatMap((spec) => spec.actions);
      guard.handlerKinds(
        caller,
        actions.map(({ kind }) => kind),
      );
      return replacement;
    };
    const specs = (await handlers.replace(guarded)).new;
    const shown = specs.find((spec) => spec.topic === topic) ?? specs[0];
    return shown && handlerJson(base, shown);
  };

  return [
    route({
      method: 'GET',
      path: '/alerts/handlers',
      doc: 'Lists the handlers of all topics, by topic and id. Not in Kapacitor.',
      query: pageQuery,
      handle: ({ query, base }) => ({
        handlers: handlers.listAll(query).map((spec) => ({ topic: spec.topic, ...handlerJson(base, spec) })),
      }),
    }),
    route({
      method: 'GET',
      path: '/alerts/topics/:topic/handlers',
      doc: "Lists a topic's handlers, without those that a script names.",
      query: z.object({ pattern: z.string().optional() }),
      handle({ params: { topic }, query, base, search }) {
        const listed = handlers.list(topic, query.pattern).map((spec) => handlerJson(base, spec));
        const isNull = base === V1_PREVIEW && isAnonymous(topic) && listed.length === 0;
        return {
          link: link(`${topicPath(base, topic)}/handlers${search}`),
          topic,
          handlers: isNull ? null : listed,
        };
      },
    }),
    route({
      method: 'POST',
      path: '/alerts/topics/:topic/handlers',
      doc: 'Adds a handler to a topic.',
      body: handlerBody,
      handle: ({ params: { topic }, body, base, caller }) =>
        replace({ base, caller }, topic, () => ({ old: [], new: [toSpec(body, topic)] })),
    }),
    route({
      method: 'GET',
      path: '/alerts/topics/:topic/handlers/:id',
      doc: 'Shows a handler.',
      handle: ({ params, base }) => handlerJson(base, handlers.get(params.topic, params.id)),
    }),
    route({
      method: 'PUT',
      path: '/alerts/topics/:topic/handlers/:id',
      doc: 'Replaces a handler.',
      body: handlerBody,
      handle: ({ params: { topic, id }, body, base, caller }) =>
        replace({ base, caller }, topic, () => ({
          old: [handlers.get(topic, id)],
          new: [toSpec(body, topic, id)],
        })),
    }),
    route({
      method: 'PATCH',
      path: '/alerts/topics/:topic/handlers/:id',
      doc: 'Changes a handler by a JSON Patch, wholly or not at all.',
      body: patchBody,
      handle: ({ params: { topic, id }, body, base, caller }) =>
        replace({ base, caller }, topic, () => {
          const spec = handlers.get(topic, id);
          const old = base === V1_PREVIEW ? handlers.twinsOf(spec) : [spec];
          return {
            old,
            new: patched(
              base,
              spec,
              old.map((twin) => twin.topic),
              body,
            ),
          };
        }),
    }),
    route({
      method: 'DELETE',
      path: '/alerts/topics/:topic/handlers/:id',
      doc: 'Deletes a handler, if there is one. Events that wait for it still go out.',
      handle: ({ params: { topic, id }, base, caller }) =>
        replace({ base, caller }, topic, () => ({ old: [handlers.find(topic, id) ?? []].flat(), new: [] })),
    }),
  ];
}
