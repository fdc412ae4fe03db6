import { Readable } from 'node:stream';
import { z } from 'zod';
import type { Storage } from '../server/operations/storage.js';
import type { RemoteGuard } from './access/remote-guard.js';
import { link, V1 } from './common.js';
import { Reply, type Route, route } from './rest/route.js';

const STORES = `${V1}/storage/stores`;
const OCTETS = 'application/octet-stream';

export function storageRoutes(storage: Storage, guard: RemoteGuard): Route[] {
  return [
    route({
      method: 'GET',
      path: '/storage/stores',
      doc: 'Lists the stores.',
      handle: () => ({
        link: link(STORES),
        storage: storage.names.map((name) => ({ link: link(`${STORES}/${name}`), name })),
      }),
    }),
    route({
      method: 'POST',
      path: '/storage/stores/:name',
      doc: 'Reads every record of a store, and logs those that are damaged.',
      body: z.object({ action: z.literal('rebuild', 'the only action is "rebuild"') }),
      handle: ({ params }) => storage.rebuild(params.name),
    }),
    route({
      method: 'GET',
      path: '/storage/backup',
      doc: 'Gives a consistent copy of all tables. It holds secrets.',
      answers: OCTETS,
      async handle({ caller }) {
        guard.secrets(caller, 'a backup');
        const { bytes, byteCount, close } = await storage.backup();
        const body = Readable.from(bytes, { objectMode: false }).once('close', () => close().catch(() => {}));
        return new Reply(200, body, {
          'Content-Type': OCTETS,
          'Content-Length': String(byteCount),
          'Content-Disposition': 'attachment; filename="farad.backup"',
          'Cache-Control': 'no-store',
        });
      },
    }),
  ];
}
