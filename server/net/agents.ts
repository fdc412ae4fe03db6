import { Agent } from 'node:http';
import { Agent as SecureAgent } from 'node:https';
import { getProxyForUrl } from 'proxy-from-env';
import type { BlockedAddresses } from './blocked-addresses.js';

/** Below the idle times at which servers commonly close a connection. */
const IDLE_MS = 4000;
const KEEP_ALIVE = { keepAlive: true, timeout: IDLE_MS };

/** Keeps connections open, directly or through the proxy that `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY` choose. */
export class Agents {
  private readonly agents = new Map<string, Promise<Agent>>();

  constructor(private readonly blocked?: BlockedAddresses) {}

  /** Throws `FinalError` for an address that may not be reached. */
  async for(url: URL): Promise<Agent> {
    // Like Go, never reach this machine through a proxy.
    const isLocal = /^(localhost|127\.[\d.]+|\[::1\])$/.test(url.hostname);
    const proxy = isLocal ? '' : getProxyForUrl(url.href);
    if (this.blocked) await this.blocked.check(url, proxy !== '');
    const key = url.protocol + proxy;
    const agent = this.agents.get(key) ?? createAgent(url.protocol === 'https:', proxy, this.blocked);
    this.agents.set(key, agent);
    return agent;
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.agents.values()].map(async (agent) => (await agent).destroy()));
    this.agents.clear();
  }
}

async function createAgent(isSecure: boolean, proxy: string, blocked?: BlockedAddresses): Promise<Agent> {
  const direct = { ...KEEP_ALIVE, ...(blocked && { lookup: blocked.lookup }) };
  if (!proxy) return isSecure ? new SecureAgent(direct) : new Agent(direct);
  if (isSecure) return new (await import('https-proxy-agent')).HttpsProxyAgent(proxy, KEEP_ALIVE);
  return new (await import('http-proxy-agent')).HttpProxyAgent(proxy, KEEP_ALIVE);
}
