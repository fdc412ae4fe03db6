import { lookup } from 'node:dns';
import { BlockList, isIP, type LookupFunction } from 'node:net';
import { FinalError } from './send-error.js';

/** This machine, private and shared networks, and link-local addresses, where clouds serve their metadata. */
const PRIVATE_RANGES = [
  '0.0.0.0/8',
  '10.0.0.0/8',
  '100.64.0.0/10',
  '127.0.0.0/8',
  '169.254.0.0/16',
  '172.16.0.0/12',
  '192.168.0.0/16',
  '::/127',
  'fc00::/7',
  'fe80::/10',
];

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 4 ? 'ipv4' : 'ipv6');

export function isAddressRange(text: string): boolean {
  const [, address = '', bits] = /^([^/%]+)\/(\d{1,3})$/.exec(text) ?? [];
  return text === 'private' || (isIP(address) !== 0 && Number(bits) <= (isIP(address) === 4 ? 32 : 128));
}

/** The addresses that outgoing HTTP may not reach. */
export class BlockedAddresses {
  private readonly list = new BlockList();

  /** Each range has passed `isAddressRange`. */
  constructor(ranges: readonly string[]) {
    for (const range of ranges.flatMap((each) => (each === 'private' ? PRIVATE_RANGES : [each]))) {
      const [address = '', bits] = range.split('/');
      this.list.addSubnet(address, Number(bits), familyOf(address));
    }
  }

  has(address: string): boolean {
    if (this.list.check(address, familyOf(address))) return true;
    // A connection to the unspecified address goes to this machine.
    if (address === '::') return this.has('::1');
    return ['0.0.0.0', '::ffff:0:0', '::ffff:0.0.0.0'].includes(address) && this.has('127.0.0.1');
  }

  /** For a connection's options. The addresses checked are those connected to, so a name cannot change between. */
  readonly lookup: LookupFunction = (name, options, done) =>
    lookup(name, options, (error, found, family) => {
      const addresses = error ? [] : [found].flat();
      const isBlocked = addresses.some((each) => this.has(typeof each === 'string' ? each : each.address));
      done(isBlocked ? refusal() : error, found, family);
    });

  /** Covers what `lookup` never sees: an address in the URL, and a name that a proxy is to resolve. */
  async check(url: URL, isProxied: boolean): Promise<void> {
    const host = url.hostname.replace(/^\[|\]$/g, '');
    if (isIP(host)) {
      if (this.has(host)) throw refusal();
    } else if (isProxied) {
      const error = await new Promise((resolve) => this.lookup(host, { all: true }, resolve));
      if (error instanceof FinalError) throw error;
    }
  }
}

function refusal(): FinalError {
  return new FinalError('blacklist-cidrs forbids this address');
}
