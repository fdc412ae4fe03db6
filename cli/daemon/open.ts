import { serveApi } from '../../api/api.js';
import type { Api } from '../../api/frame.js';
import type { Clock } from '../../pipeline/clock.js';
import { clusterSection } from '../../server/cluster/section.js';
import type { Config } from '../../server/config/config.js';
import type { Log } from '../../server/log.js';
import { openServer } from '../../server/server.js';

/** A single server, or a member of a cluster. */
interface Opened {
  serve(): Promise<Api>;
  reload(): Promise<void>;
  close(): Promise<void>;
  /** Rejects if it cannot go on. */
  readonly failure?: Promise<never>;
}

export function open(config: Config, log: Log, clock: Clock): Promise<Opened> {
  return (config.get(clusterSection).enabled ? openMember : openSingle)(config, log, clock);
}

async function openSingle(config: Config, log: Log, clock: Clock): Promise<Opened> {
  const server = await openServer(config, log, clock);
  return {
    serve: () => serveApi(server),
    reload() {
      void server.loadFolder.load();
      return server.reloadSideloads();
    },
    close: () => server.close(),
  };
}

/** A single server loads neither this code nor the NATS clients. */
async function openMember(config: Config, log: Log, clock: Clock): Promise<Opened> {
  const { Member } = await import('../../server/cluster/member.js');
  const { serveMember } = await import('../../api/cluster/serve.js');
  const member = await Member.open(config, log, clock);
  return {
    serve: () => serveMember(member),
    reload: () => member.reload(),
    close: () => member.close(),
    failure: member.failure,
  };
}
