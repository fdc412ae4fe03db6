import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { TestServer } from '../../support/server.js';

/** Only the tests take checkpoints. */
export const NO_CHECKPOINTS = '[journal]\ncheckpoint-interval = "1000h"\n';

export async function startServer(toml = '') {
  const server = await TestServer.start(NO_CHECKPOINTS + toml);
  return {
    server,
    checkpoint: () => server.services.durability.checkpointer.take(),
    /** `meanwhile` runs while the server is down. */
    async crash(meanwhile = () => {}) {
      await server.crash();
      meanwhile();
      await server.restart(NO_CHECKPOINTS + toml);
    },
    /** The changes of level that have reached a topic, oldest first. */
    async events(topic = 't') {
      const { history } = await server.get(`alerts/history?topic=${topic}&limit=1000`);
      return history.map(({ id, level }) => `${id}:${level}`).reverse();
    },
    async served(task = 'task') {
      const { series } = await server.get(`tasks/${task}/out`);
      return series?.flatMap(({ values }) => values.map((row) => row[1]));
    },
    filesIn(name: 'journal' | 'checkpoints') {
      const folder = join(server.folder, 'data/farad', name);
      return readdirSync(folder).map((file) => join(folder, file));
    },
    logged: (text: string) => server.logLines.filter((line) => line.includes(text)),
  };
}

export const TOTAL = `stream|from().groupBy('host')|cumulativeSum('v')|httpOut('out')`;
