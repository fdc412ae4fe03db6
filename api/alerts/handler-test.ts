import { z } from 'zod';
import { levelName } from '../../server/handlers/section-keys.js';
import { testHandler } from '../../server/insight/handler-test.js';
import type { Server } from '../../server/server.js';
import type { RemoteGuard } from '../access/remote-guard.js';
import { type Route, route } from '../rest/route.js';

const testBody = z.strictObject({
  level: levelName.default('INFO'),
  message: z.string().default('This is a test of the handler.'),
});

export function handlerTestRoute({ alerts, clock }: Server, guard: RemoteGuard): Route {
  return route({
    method: 'POST',
    path: '/alerts/topics/:topic/handlers/:id/test',
    doc: 'Sends one test event through a handler.',
    body: testBody.nullable(),
    async handle({ params, body, caller }) {
      const spec = alerts.handlers.get(params.topic, params.id);
      const kinds = spec.actions.map(({ kind }) => kind);
      guard.handlerKinds(caller, kinds);
      const results = await testHandler(alerts.sender, spec, {
        ...(body ?? testBody.parse({})),
        time: clock.now(),
      });
      const sent = results.filter(({ status }) => status !== 'skipped');
      return { success: sent.length > 0 && sent.every(({ status }) => status === 'delivered'), results };
    },
  });
}
