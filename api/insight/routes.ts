import { z } from 'zod';
import type { Server } from '../../server/server.js';
import { RemoteGuard } from '../access/remote-guard.js';
import { handlerTestRoute } from '../alerts/handler-test.js';
import { openAlertsRoute } from '../alerts/open-alerts.js';
import { omissible, pageQuery, positiveDuration } from '../common.js';
import { type Route, route } from '../rest/route.js';
import { whileCallerWaits } from './caller-gone.js';
import { editorRoutes } from './editor.js';
import { scriptSettings } from './inputs.js';
import { nodeRoutes } from './nodes.js';

const backtestBody = z.strictObject({
  task: omissible(z.string()),
  script: omissible(z.string()),
  ...scriptSettings,
  past: positiveDuration,
});

const name = z.string().optional();

export function insightRoutes(server: Server, closing: AbortSignal): Route[] {
  const { insight, tasks } = server;
  const guard = new RemoteGuard(server);
  return [
    route({
      method: 'POST',
      path: '/backtests',
      doc: 'Runs a task, an edit of it or a script on the past, and sends nothing out.',
      body: backtestBody,
      handle({ body, caller }) {
        // Vars can choose the program or file that the stored script uses.
        const stored = body.task !== undefined && body.vars ? tasks.get(body.task).record.script : undefined;
        guard.scripts(caller, () => [body.script ?? stored]);
        return whileCallerWaits(caller, closing, (signal) => insight.backtest(body, signal));
      },
    }),
    route({
      method: 'GET',
      path: '/doctor',
      doc: 'Lists the writes that no task reads.',
      handle: () => insight.unreadWrites(),
    }),
    route({
      method: 'GET',
      path: '/doctor/:id',
      doc: 'Says why a task is quiet.',
      handle: ({ params }) => ({ task: params.id, findings: insight.diagnose(params.id) }),
    }),
    route({
      method: 'GET',
      path: '/task-findings',
      doc: "Gives the doctor's first finding for each of a page of tasks.",
      query: pageQuery.extend({ pattern: z.string().max(4096).optional() }),
      handle: async ({ query }) => ({ findings: await insight.firstFindings(query) }),
    }),
    route({
      method: 'GET',
      path: '/schema',
      doc: 'Lists the measurements, tags and fields that have been written lately.',
      query: z.object({ db: name, rp: name, measurement: name }),
      handle: ({ query }) => insight.schema(query),
    }),
    ...nodeRoutes(server, closing),
    ...editorRoutes(server),
    openAlertsRoute(server.alerts),
    handlerTestRoute(server, guard),
  ];
}
