import { z } from 'zod';
import { taskVars } from '../pipeline/graph/task-vars.js';
import type { Time } from '../pipeline/model/time.js';
import { flatMemory } from '../pipeline/run/memory.js';
import { flatStatistics } from '../pipeline/run/statistics.js';
import type { Server } from '../server/server.js';
import { formatted } from '../server/tasks/definition.js';
import type { Task } from '../server/tasks/task.js';
import type { RemoteGuard } from './access/remote-guard.js';
import { link, listQuery, omissible, positiveDuration, V1 } from './common.js';
import { type Route, route } from './rest/route.js';
import { listGroupsRoute } from './task-groups.js';

export const scriptQuery = z.object({ 'script-format': z.enum(['formatted', 'raw']).default('formatted') });

export function scriptAs(script: string, query: z.infer<typeof scriptQuery>): string {
  return query['script-format'] === 'raw' ? script : formatted(script);
}

const viewQuery = scriptQuery.extend({
  'dot-view': z.enum(['attributes', 'labels']).default('attributes'),
  'replay-id': z.string().optional(),
});
type View = z.infer<typeof viewQuery>;
const DEFAULT_VIEW = viewQuery.parse({});

const taskBody = z
  .object(
    {
      id: omissible(z.string()),
      'template-id': omissible(z.string()),
      type: omissible(z.enum(['stream', 'batch'])),
      dbrps: omissible(
        z.array(z.object({ db: z.string().min(1, 'must not be empty'), rp: z.string().default('') })),
      ),
      script: omissible(z.string()),
      status: omissible(z.enum(['enabled', 'disabled'])),
      vars: omissible(taskVars),
      'warm-start': omissible(positiveDuration),
    },
    'the body must be a JSON object',
  )
  .transform(({ 'template-id': templateId, 'warm-start': warmStart, ...changes }) => ({
    ...changes,
    templateId,
    warmStart,
  }));

const TASK_FIELDS = {
  'template-id': ({ record }) => record.templateId,
  type: ({ record }) => record.type,
  dbrps: ({ record }) => record.dbrps,
  script: ({ record }, view) => scriptAs(record.script, view),
  vars: ({ record }) => new Map(record.vars),
  dot: (task, view) => task.dot(view['dot-view']),
  status: ({ record }) => record.status,
  executing: (task) => task.isExecuting,
  error: (task, _, now) => task.error(now),
  'last-errors': (task) => task.latestErrors(),
  stats: statisticsJson,
  created: ({ record }) => record.created,
  modified: ({ record }) => record.modified,
  'last-enabled': ({ record }) => record.lastEnabled,
} satisfies Record<string, (task: Task, view: View, now: Time) => unknown>;

const FIELD_NAMES = Object.keys(TASK_FIELDS);

function statisticsJson(task: Task): unknown {
  const statistics = task.statistics();
  const memory = task.running?.groups.memory();
  if (!statistics || !memory) return {};
  const nodes = [...statistics.nodes].map(([name, node]) => {
    const held = memory.nodes.get(name);
    return [
      name,
      new Map([...flatStatistics(node), ...Object.entries(held ? flatMemory(held) : {})]),
    ] as const;
  });
  const whole = { throughput: statistics.throughput, ...flatMemory(memory) };
  return { 'task-stats': whole, 'node-stats': new Map(nodes) };
}

export function taskRoutes({ tasks, nodes, replays, clock }: Server, guard: RemoteGuard): Route[] {
  /** Vars can choose the program or file, so changing them counts as defining the script that they go into. */
  const scriptsDefinedBy = (body: z.infer<typeof taskBody>, existing?: Task): (string | undefined)[] => {
    if (!body.script && !body.templateId && !body.vars) return [];
    const templateId = body.templateId || existing?.record.templateId || '';
    return [body.script || existing?.record.script, tasks.templates.find(templateId)?.record.script];
  };
  const taskJson = (
    task: Task,
    view: View,
    fields: readonly string[] = FIELD_NAMES,
  ): Record<string, unknown> => {
    const { id } = task.record;
    const shown = Object.entries(TASK_FIELDS).filter(([name]) => fields.includes(name));
    const values = shown.map(([name, read]) => [name, read(task, view, clock.now())]);
    return { link: link(`${V1}/tasks/${id}`), id, ...Object.fromEntries(values) };
  };
  return [
    route({
      method: 'GET',
      path: '/tasks',
      doc: 'Lists tasks in the order of their ids.',
      query: listQuery(FIELD_NAMES).extend(viewQuery.shape),
      handle: ({ query }) => ({
        tasks: tasks.list(query).map((task) => {
          const json = taskJson(task, query, query.fields);
          return { ...json, 'template-id': json['template-id'] || undefined };
        }),
      }),
    }),
    route({
      method: 'POST',
      path: '/tasks',
      doc: 'Defines a task.',
      body: taskBody,
      async handle({ body, caller }) {
        guard.scripts(caller, () => scriptsDefinedBy(body));
        return taskJson(await tasks.create(body), DEFAULT_VIEW);
      },
    }),
    route({
      method: 'GET',
      path: '/tasks/:id',
      doc: 'Shows a task.',
      query: viewQuery,
      handle({ params, query }) {
        const task = tasks.get(params.id);
        return taskJson(query['replay-id'] ? replays.copyOf(task, query['replay-id']) : task, query);
      },
    }),
    route({
      method: 'PATCH',
      path: '/tasks/:id',
      doc: 'Changes, renames, enables or disables a task.',
      body: taskBody,
      async handle({ params, body, caller }) {
        guard.scripts(caller, () => scriptsDefinedBy(body, tasks.get(params.id)));
        return taskJson(await tasks.update(params.id, body), DEFAULT_VIEW);
      },
    }),
    route({
      method: 'DELETE',
      path: '/tasks/:id',
      doc: 'Stops and deletes a task, if there is one.',
      handle: ({ params }) => tasks.delete(params.id),
    }),
    route({
      method: 'GET',
      path: '/tasks/:id/*path',
      doc: "Serves a running task's httpOut.",
      handle: ({ params }) => nodes.output(params.id, params.path.replace(/\/$/, '')),
    }),
    listGroupsRoute(nodes),
  ];
}
