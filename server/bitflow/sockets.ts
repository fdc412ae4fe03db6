import { once } from 'node:events';
import { type AddressInfo, connect, type Server, type Socket } from 'node:net';
import { type Address, addressOf } from '../../pipeline/bitflow/script/endpoint.js';
import { messageOf } from '../../pipeline/errors.js';
import { joinAddress } from '../inputs/sockets.js';
import type { RunOptions } from './options.js';

const DIAL_TIMEOUT_MS = 2000;
/** Probes find the peers that have vanished without closing their connections. */
export const KEEP_ALIVE_MS = 60_000;

/** A peer that has no more to say may still listen, so the socket stays open when the peer's half ends. */
export async function dial(target: string): Promise<Socket> {
  const { host, port } = addressOf(target) as Address;
  const socket = connect({ host: host || 'localhost', port, allowHalfOpen: true, noDelay: true });
  const timer = setTimeout(() => socket.destroy(new Error('no answer within 2s')), DIAL_TIMEOUT_MS);
  try {
    await once(socket, 'connect');
    return socket.setKeepAlive(true, KEEP_ALIVE_MS);
  } catch (error) {
    // A name with several addresses fails with an error for each.
    const cause = error instanceof AggregateError ? error.errors[0] : error;
    throw new Error(`cannot connect: ${messageOf(cause)}`, { cause });
  } finally {
    clearTimeout(timer);
  }
}

export async function listen(server: Server, target: string, log: RunOptions['log']): Promise<void> {
  const { host, port } = addressOf(target) as Address;
  try {
    await once(server.listen(port, host || undefined), 'listening');
  } catch (error) {
    throw new Error(`cannot listen on ${target}: ${messageOf(error)}`, { cause: error });
  }
  server.on('error', (error) => log('warn', 'cannot accept a connection', { err: error.message }));
  log('info', 'listening', { bind: joinAddress(host, (server.address() as AddressInfo).port) });
}

export function peerOf({ remoteAddress = '', remotePort = 0 }: Socket): string {
  // A listener on all addresses sees IPv4 peers in IPv6's spelling.
  return joinAddress(remoteAddress.replace(/^::ffff:(?=.*\.)/, ''), remotePort);
}
