// What a request shows of where it comes from.
import type { IncomingMessage } from 'node:http';

const FORWARDING_HEADERS = [
  'forwarded',
  'x-forwarded-for',
  'x-forwarded-host',
  'x-forwarded-proto',
  'x-real-ip',
  'via',
];

/** For the requests that another member of the cluster has passed on: whether it took the caller for remote. */
const vouched = new WeakMap<IncomingMessage, boolean>();

export function vouchFor(request: IncomingMessage, isFromRemote: boolean): void {
  vouched.set(request, isFromRemote);
}

export function isVouchedFor(request: IncomingMessage): boolean {
  return vouched.has(request);
}

export function isLoopback(address: string): boolean {
  return /^(localhost|::1|(::ffff:)?127\.[\d.]+)$/.test(address);
}

export function isForwarded({ headers }: IncomingMessage): boolean {
  return FORWARDING_HEADERS.some((name) => headers[name] !== undefined);
}

/** A request that a proxy on this machine passes on may come from anywhere. */
export function isRemote(request: IncomingMessage): boolean {
  const { remoteAddress = '', localAddress } = request.socket;
  const isOnThisMachine = isLoopback(remoteAddress) || remoteAddress === localAddress;
  return vouched.get(request) ?? (isForwarded(request) || !isOnThisMachine);
}
