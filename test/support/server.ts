import { cpSync, renameSync, rmSync } from 'node:fs';
import { Writable } from 'node:stream';
import { onTestFinished, vi } from 'vitest';
import { serveApi } from '../../api/api.js';
import { Time } from '../../pipeline/model/time.js';
import { VirtualClock } from '../../pipeline/virtual-clock.js';
import { loadConfig } from '../../server/config/load.js';
import { Log } from '../../server/log.js';
import { openServer } from '../../server/server.js';
import { Client } from './client.js';
import { scratchFolder } from './scratch.js';

/** A whole server in this process, on a real socket and LevelDB, but on the virtual clock. */
export class TestServer extends Client {
  readonly folder = scratchFolder();
  readonly clock = new VirtualClock(new Time(1_700_000_000, 0));
  readonly logLines: string[] = [];
  services!: Awaited<ReturnType<typeof openServer>>;
  private close: (() => Promise<void>) | undefined;

  /** In `toml`, `$DIR` stands for the server's folder. The server stops when the test ends. */
  static async start(toml = '') {
    const server = new TestServer('');
    onTestFinished(() => server.stop());
    await server.restart(toml);
    return server;
  }

  async restart(toml = '') {
    await this.stop();
    const variables = {
      KAPACITOR_DATA_DIR: `${this.folder}/data`,
      KAPACITOR_HTTP_BIND_ADDRESS: '127.0.0.1:0',
    };
    const { config } = loadConfig(toml.replaceAll('$DIR', this.folder), variables);
    const output = new Writable({
      write: (line, _, done) => {
        this.logLines.push(String(line));
        done();
      },
    });
    const server = await openServer(config, new Log(output, 'debug'), this.clock);
    this.services = server;
    const api = await serveApi(server);
    this.url = `http://${api.address}`;
    this.close = () => api.close().then(server.close);
  }

  /** Leaves the data folder as a kill at this moment would. `restart` recovers from it. */
  async crash() {
    const [data, copy] = [`${this.folder}/data`, `${this.folder}/at-the-crash`];
    await this.services.alerts.stored();
    // A checkpoint may take a file away meanwhile.
    await vi.waitFor(() => {
      rmSync(copy, { recursive: true, force: true });
      cpSync(data, copy, { recursive: true });
    });
    await this.stop();
    rmSync(data, { recursive: true });
    renameSync(copy, data);
  }

  async stop() {
    const { close } = this;
    this.close = undefined;
    await close?.();
  }
}
