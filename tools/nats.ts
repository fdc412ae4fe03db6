import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { answersAt, freePort, type Launched, launch } from './process.js';

const streamDetail = z.object({ name: z.string(), cluster: z.object({ leader: z.string().optional() }) });
const jetStreamPage = z.object({
  account_details: z.array(z.object({ stream_detail: z.array(streamDetail) })),
});

export interface NatsOptions {
  readonly program?: string;
  readonly count?: number;
  /** More of each server's configuration. */
  readonly config?: string;
}

/** One `nats-server` process. */
export class NatsServer {
  process: Launched | undefined;

  constructor(
    readonly name: string,
    readonly url: string,
    /** Of its monitoring pages. */
    readonly monitor: string,
    /** Holds its streams. */
    readonly folder: string,
    private readonly command: readonly string[],
  ) {}

  async start(): Promise<void> {
    this.process = await launch(this.command, answersAt(`${this.monitor}/varz`));
  }

  async kill(): Promise<void> {
    await this.process?.stop('SIGKILL');
    this.process = undefined;
  }
}

/** NATS servers with JetStream on loopback, in a temporary folder. Several form a cluster. */
export class NatsServers {
  private constructor(
    readonly servers: readonly NatsServer[],
    private readonly folder: string,
  ) {}

  static async start({
    program = 'nats-server',
    count = 3,
    config = '',
  }: NatsOptions = {}): Promise<NatsServers> {
    const folder = mkdtempSync(join(tmpdir(), 'farad-nats-'));
    const routes = await Promise.all(
      Array.from({ length: count }, async () => `127.0.0.1:${await freePort()}`),
    );
    const servers: NatsServer[] = [];
    for (const [index, route] of routes.entries()) {
      const name = `nats${index + 1}`;
      const [address, monitor] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
      const lines = [
        `server_name: ${name}\nlisten: "${address}"\nhttp: "${monitor}"`,
        `jetstream { store_dir: ${JSON.stringify(join(folder, name))} }`,
        count > 1 ? clusterBlock(route, routes) : '',
        config,
      ];
      const file = join(folder, `${name}.conf`);
      writeFileSync(file, lines.join('\n'));
      servers.push(
        new NatsServer(name, `nats://${address}`, `http://${monitor}`, join(folder, name), [
          program,
          '-c',
          file,
        ]),
      );
    }
    await Promise.all(servers.map((server) => server.start()));
    return new NatsServers(servers, folder);
  }

  /** The `[cluster]` section of a member. */
  section(namespace: string, more = ''): string {
    const urls = JSON.stringify(this.servers.map(({ url }) => url));
    return `[cluster]\nenabled = true\nurls = ${urls}\nreplicas = ${this.servers.length}\nnamespace = "${namespace}"\n${more}\n`;
  }

  /** The server that leads a stream. */
  async leaderOf(stream: string): Promise<NatsServer> {
    const monitor = this.servers.find(({ process }) => process)?.monitor;
    const page = jetStreamPage.parse(await (await fetch(`${monitor}/jsz?streams=true`)).json());
    const name = page.account_details[0]?.stream_detail.find((each) => each.name === stream)?.cluster.leader;
    const leader = this.servers.find((server) => server.name === name);
    if (!leader) throw new Error(`no server leads the stream ${stream}`);
    return leader;
  }

  async remove(): Promise<void> {
    await Promise.all(this.servers.map((server) => server.kill()));
    rmSync(this.folder, { recursive: true, force: true });
  }
}

function clusterBlock(own: string, all: readonly string[]): string {
  const routes = JSON.stringify(all.map((route) => `nats://${route}`));
  return `cluster { name: farad, listen: "${own}", routes: ${routes} }`;
}
