// A topic handler has two shapes: `kind` and `options` today, and a list of `actions` in the API of 2017.
// Both are taken on both paths.
import jsonPatch from 'fast-json-patch';
import { v4 as uuid } from 'uuid';
import { z } from 'zod';
import { messageOf } from '../../pipeline/errors.js';
import type { TopicHandlerSpec } from '../../server/alerts/topic-handlers/topic-handlers.js';
import { Refused } from '../../server/errors.js';
import { jsonObject, link, omissible, V1_PREVIEW } from '../common.js';
import { checked } from '../rest/input.js';
import { topicPath } from './topics.js';

const options = jsonObject.nullable().default(null);

export const handlerBody = z.object(
  {
    id: omissible(z.string()),
    topic: omissible(z.string()),
    topics: omissible(z.array(z.string())),
    kind: omissible(z.string()),
    options,
    actions: omissible(z.array(z.object({ kind: z.string(), options }))),
    match: omissible(z.string()),
  },
  'a handler must be a JSON object',
);
type HandlerBody = z.infer<typeof handlerBody>;

export const patchBody = z.array(
  z.looseObject({ op: z.enum(['add', 'remove', 'replace', 'move', 'copy', 'test']), path: z.string() }),
  'a JSON Patch is a list of operations',
);

/** `kind` and `options` stand for the first action. */
export function toSpec(body: HandlerBody, topic: string, id: string = uuid()): TopicHandlerSpec {
  const listed = body.actions ?? [];
  const actions =
    body.kind === undefined ? listed : [{ kind: body.kind, options: body.options }, ...listed.slice(1)];
  return { topic, id: body.id ?? id, actions, match: body.match ?? '' };
}

function shapeFor(base: string, { actions, match }: TopicHandlerSpec): object {
  if (base !== V1_PREVIEW) return { ...actions[0], match, ...(actions.length > 1 && { actions }) };
  return {
    actions: actions.map(({ kind, options }) => ({ kind, ...(options && { options }) })),
    ...(match && { match }),
  };
}

export function handlerJson(base: string, spec: TopicHandlerSpec): object {
  return {
    link: link(`${topicPath(base, spec.topic)}/handlers/${spec.id}`),
    id: spec.id,
    ...shapeFor(base, spec),
  };
}

/** Applies a JSON Patch to the handler in the shape of `base`. Gives it once for each topic that it then hangs on. */
export function patched(
  base: string,
  spec: TopicHandlerSpec,
  topics: readonly string[],
  patch: z.infer<typeof patchBody>,
): TopicHandlerSpec[] {
  const place = base === V1_PREVIEW ? { topics } : { topic: spec.topic };
  const document = structuredClone({ id: spec.id, ...place, match: spec.match, ...shapeFor(base, spec) });
  let result: unknown;
  try {
    result = jsonPatch.applyPatch(document, patch as jsonPatch.Operation[], true).newDocument;
  } catch (error) {
    // After its first line, the library's message prints the whole handler.
    throw new Refused(`the patch cannot be applied: ${messageOf(error).split('\n')[0]}`);
  }
  const body = checked(handlerBody, result);
  return [...new Set(body.topics ?? [body.topic ?? spec.topic])].map((topic) => toSpec(body, topic, spec.id));
}
