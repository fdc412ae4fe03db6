import type { Dbrp } from '../../../pipeline/graph/graph.js';
import { formatDbrp } from '../../../pipeline/nodes/batch/tokens.js';
import { SUBSCRIBER } from '../../access/subscription-tokens.js';
import { httpSection } from '../../config/sections/http.js';
import { topLevel } from '../../config/sections/top-level.js';
import type { ClusterSettings } from '../../influx/cluster.js';
import type { Input, SubscriptionParts } from '../input.js';
import { joinAddress } from '../sockets.js';
import { openUdp } from '../udp.js';

/** Where one cluster is to send its points: to the API, or to a UDP port for each database and policy. */
export class Destinations {
  private readonly listeners = new Map<string, { readonly input: Input; readonly options: string }>();

  constructor(
    private readonly parts: SubscriptionParts,
    private readonly apiPort: number,
  ) {}

  get inputs(): Input[] {
    return [...this.listeners.values()].map(({ input }) => input);
  }

  /** The URL that a subscription must have. What can be kept of its `current` one is kept. */
  async urlFor(dbrp: Dbrp, settings: ClusterSettings, current = ''): Promise<string> {
    const protocol = settings['subscription-protocol'];
    const host = settings['kapacitor-hostname'] || this.parts.config.get(topLevel).hostname;
    if (protocol === 'udp') return `udp://${joinAddress(host, await this.udpPort(dbrp, settings, current))}`;
    const path = settings['subscription-path'].replace(/^(?=[^/])/, '/');
    const address = joinAddress(host, settings['http-port'] || this.apiPort);
    if (!this.parts.config.get(httpSection)['auth-enabled']) return `${protocol}://${address}${path}`;
    const token = await this.parts.tokens.grant(settings.name, dbrp);
    return `${protocol}://${SUBSCRIBER}:${token}@${address}${path}`;
  }

  /** Revokes the tokens of all others. */
  authorizeOnly(dbrps: readonly Dbrp[], settings: ClusterSettings): Promise<void> {
    return this.parts.tokens.keepOnly(settings.name, dbrps);
  }

  /** Closes the ports of all others. */
  async keepOnly(dbrps: readonly Dbrp[]): Promise<void> {
    const kept = new Set(dbrps.map(formatDbrp));
    for (const key of [...this.listeners.keys()]) {
      if (!kept.has(key)) await this.closePort(key);
    }
  }

  /** The subscription itself remembers the port over a restart. */
  private async udpPort(dbrp: Dbrp, settings: ClusterSettings, current: string): Promise<number> {
    const { 'udp-bind': host, 'udp-buffer': buffer, 'udp-read-buffer': readBuffer } = settings;
    const key = formatDbrp(dbrp);
    const options = JSON.stringify([host, buffer, readBuffer]);
    const listening = this.listeners.get(key);
    if (listening?.options === options) return listening.input.port;
    await this.closePort(key);
    const destination = { database: dbrp.db, 'retention-policy': dbrp.rp, buffer, 'read-buffer': readBuffer };
    const open = (port: number): Promise<Input> =>
      openUdp({ ...destination, 'bind-address': joinAddress(host, port) }, this.parts);
    const input = await open(Number(/^udp:.*:(\d+)$/.exec(current)?.[1] ?? 0)).catch(() => open(0));
    this.listeners.set(key, { input, options });
    return input.port;
  }

  private async closePort(key: string): Promise<void> {
    const listening = this.listeners.get(key);
    this.listeners.delete(key);
    await listening?.input.close();
  }
}
