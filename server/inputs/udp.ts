import { toUtf8 } from '../../pipeline/text/encoding.js';
import { Feed } from './feed.js';
import type { Input, InputParts } from './input.js';
import { listenForDatagrams } from './sockets.js';

interface UdpSettings {
  readonly 'bind-address': string;
  readonly database: string;
  readonly 'retention-policy': string;
  readonly buffer: number;
  readonly 'read-buffer': number;
}

/** Takes line protocol in datagrams. */
export async function openUdp(settings: UdpSettings, parts: InputParts): Promise<Input> {
  const feed = new Feed('udp', { ...settings, 'batch-size': settings.buffer, 'batch-pending': 1 }, parts);
  const socket = { address: settings['bind-address'], readBuffer: settings['read-buffer'] };
  return feed.inputOn(await listenForDatagrams(socket, feed, (datagram) => feed.add(toUtf8(datagram))));
}
