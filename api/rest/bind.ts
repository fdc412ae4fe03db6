import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';

const IDLE_CHECK_MS = 20;

const LISTEN_ERRORS = new Map([
  ['EADDRINUSE', 'the port is already in use'],
  ['EACCES', 'this user may not use that port'],
  ['EADDRNOTAVAIL', 'this machine has no such address'],
]);

export interface Listener {
  /** Such as `127.0.0.1:9092`, with the port that it got if asked for 0. */
  readonly address: string;
  readonly port: number;
  /** Takes no more requests, and waits for those under way, at most for `graceMs`. */
  close(graceMs: number): Promise<void>;
}

/** An empty host stands for all addresses. */
export async function bind(server: Server, host: string, port: number): Promise<Listener> {
  await new Promise<void>((resolve, reject) => {
    server.on('error', (error: NodeJS.ErrnoException) => {
      reject(
        new Error(
          `cannot listen on ${host}:${port}: ${LISTEN_ERRORS.get(error.code ?? '') ?? error.message}`,
        ),
      );
    });
    server.listen(port, host || undefined, resolve);
  });
  const bound = server.address() as AddressInfo;
  return {
    address: `${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}`,
    port: bound.port,
    async close(graceMs) {
      // A busy client's connection is never idle for long, so it is told to close after its next answer.
      server.prependListener('request', (_, response) => response.setHeader('Connection', 'close'));
      const idleCheck = setInterval(() => server.closeIdleConnections(), IDLE_CHECK_MS);
      const cutOff = setTimeout(() => server.closeAllConnections(), graceMs);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(idleCheck);
      clearTimeout(cutOff);
    },
  };
}
