import type { Socket } from 'node:net';
import { getHeapSnapshot } from 'node:v8';
import { z } from 'zod';
import type { Clock } from '../pipeline/clock.js';
import { SECOND } from '../pipeline/model/duration.js';
import { type ProfileKind, startProfile } from '../server/operations/profiles.js';
import type { SecretsGuard } from './access/remote-guard.js';
import { Reply, type Route, route } from './rest/route.js';

const MOST_SECONDS = 600;
const NOT_SECONDS = `expected a number of seconds, above 0 and at most ${MOST_SECONDS}`;
const seconds = z.coerce.number(NOT_SECONDS).positive(NOT_SECONDS).max(MOST_SECONDS, NOT_SECONDS).default(30);

export function profileRoutes(clock: Clock, guard: SecretsGuard, closing: AbortSignal): Route[] {
  const sampled = (name: string, kind: ProfileKind, doc: string): Route =>
    route({
      method: 'GET',
      path: `/debug/pprof/${name}`,
      doc,
      query: z.object({ seconds }),
      async handle({ query, caller }) {
        const stop = await startProfile(kind);
        await wait(clock, query.seconds, caller.socket, closing);
        return new Reply(200, await stop(), savedAs(`${kind}profile`));
      },
    });
  const profiles = [
    sampled('profile', 'cpu', 'Samples the CPU for `seconds`.'),
    sampled(
      'heap',
      'heap',
      'Samples allocations for `seconds`, and shows where those still in use were made.',
    ),
    // No GET, which any web page could make a browser send: the server stands still while it is taken.
    route({
      method: 'POST',
      path: '/debug/pprof/heap-snapshot',
      doc: 'Gives the whole heap. It holds secrets, and the server stands still while it is taken.',
      handle({ caller }) {
        guard.secrets(caller, 'a heap snapshot');
        return new Reply(200, getHeapSnapshot(), savedAs('heapsnapshot'));
      },
    }),
  ];
  const index = route({
    method: 'GET',
    path: '/debug/pprof',
    doc: "Lists the profiles, which are in V8's formats.",
    handle: ({ base }) => ({
      profiles: profiles.map(({ method, path, doc }) => ({ method, path: base + path, doc })),
    }),
  });
  return [index, ...profiles];
}

/** It ends early if the caller leaves or the server stops. */
function wait(clock: Clock, duration: number, socket: Socket, closing: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      cancel();
      socket.off('close', end);
      closing.removeEventListener('abort', end);
      resolve();
    };
    const cancel = clock.at(clock.now().plus(Math.round(duration * SECOND)), end);
    socket.once('close', end);
    closing.addEventListener('abort', end);
    if (socket.destroyed || closing.aborted) end();
  });
}

function savedAs(extension: string): Record<string, string> {
  return {
    'Content-Type': 'application/json',
    'Content-Disposition': `attachment; filename="farad.${extension}"`,
    'Cache-Control': 'no-store',
  };
}
