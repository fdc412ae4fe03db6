import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import { parseAddress } from '../config/checks.js';

interface Destination {
  readonly address: string;
  /** The fingerprint of its certificate, if it speaks HTTPS. */
  readonly certificate: string;
}

/** A member is known by the certificate that it has announced through NATS, so that one may be self-signed. */
export async function connectToMember(
  { address, certificate }: Destination,
  timeoutMs: number,
): Promise<Socket> {
  const { host, port = 0 } = parseAddress(address) ?? {};
  const secure = certificate ? connectSecurely({ host, port, rejectUnauthorized: false }) : undefined;
  const socket = secure ?? connect({ host, port });
  try {
    await once(socket, secure ? 'secureConnect' : 'connect', {
      signal: AbortSignal.timeout(timeoutMs),
    });
    if (secure && secure.getPeerCertificate().fingerprint256 !== certificate)
      throw new Error('it shows another certificate than the leader has announced');
    return socket.setNoDelay();
  } catch (error) {
    socket.on('error', () => {}).destroy();
    throw error;
  }
}
