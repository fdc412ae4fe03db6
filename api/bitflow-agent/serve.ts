import { createServer, type RequestListener } from 'node:http';
import { messageOf } from '../../pipeline/errors.js';
import { DEFAULT_LIMITS } from '../../pipeline/limits.js';
import { HostInfo } from '../../server/bitflow-agent/host-info.js';
import { FailedEarly, Pipelines, type PipelinesOptions } from '../../server/bitflow-agent/pipelines.js';
import { notifyManager, queryCapabilities } from '../../server/bitflow-agent/start-up.js';
import { NotFound, Refused, Unavailable } from '../../server/errors.js';
import type { Log } from '../../server/log.js';
import { bind } from '../rest/bind.js';
import { forbidSniffing, plainError } from '../rest/plain-text.js';
import { HttpError } from '../rest/route.js';
import { Router } from '../rest/router.js';
import { type Agent, agentRoutes } from './routes.js';
import { refuseWebPages } from './web-pages.js';

const CLOSE_GRACE_MS = 1000;

interface AgentOptions extends Omit<PipelinesOptions, 'folder' | 'givesNotice'> {
  readonly host: string;
  readonly port: number;
  readonly tags: ReadonlyMap<string, string>;
  readonly manager?: URL;
  /** Is given the port that the agent got. */
  folderFor(port: number): string;
}

interface RunningAgent {
  readonly address: string;
  /** Ends the pipelines too. */
  close(): Promise<void>;
}

export async function serveAgent(options: AgentOptions): Promise<RunningAgent> {
  const { capabilities, givesNotice } = await queryCapabilities(options.executable);
  // The port comes before the data, so that an agent that cannot listen ends no process.
  const server = createServer();
  const listener = await bind(server, options.host, options.port);
  const early: Parameters<RequestListener>[] = [];
  const hold: RequestListener = (...exchange) => early.push(exchange);
  server.on('request', hold);
  const folder = options.folderFor(listener.port);
  const pipelines = await Pipelines.open({ ...options, folder, givesNotice }).catch(async (error) => {
    await listener.close(0);
    throw error;
  });
  const host = new HostInfo();
  const app = appOf({ pipelines, host, capabilities, tags: options.tags }, options);
  server.off('request', hold).on('request', app);
  for (const exchange of early.splice(0)) app(...exchange);

  const close = async (): Promise<void> => {
    host.close();
    await pipelines.stop();
    await listener.close(CLOSE_GRACE_MS);
    await pipelines.close();
  };
  try {
    if (options.manager) await notifyManager(options.manager);
  } catch (error) {
    await close();
    throw error;
  }
  return { address: listener.address, close };
}

function appOf(agent: Agent, { host, log }: AgentOptions): RequestListener {
  const router = new Router({
    mostBodyBytes: DEFAULT_LIMITS.scriptSize,
    mostNesting: DEFAULT_LIMITS.nesting,
    toHttpError: (error) => toHttpError(error, log),
    errorBody: plainError,
    wrongMethod: 'not-found',
    middleware: [forbidSniffing, refuseWebPages(host)],
  });
  return router.mount('', agentRoutes(agent)).toExpress();
}

function toHttpError(error: unknown, log: Log): HttpError {
  if (error instanceof Refused) return new HttpError(400, error.message);
  if (error instanceof NotFound) return new HttpError(404, error.message);
  if (error instanceof FailedEarly) return new HttpError(412, error.message);
  if (error instanceof Unavailable) return new HttpError(503, error.message);
  log.write('error', 'a request failed', { err: messageOf(error) });
  return new HttpError(500, messageOf(error));
}
