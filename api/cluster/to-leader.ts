import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Express, Request, Response } from 'express';
import { messageOf } from '../../pipeline/errors.js';
import { connectToMember } from '../../server/cluster/connect-to-member.js';
import type { Holder } from '../../server/cluster/election.js';
import type { Leader } from '../../server/cluster/leader/leader.js';
import type { Member } from '../../server/cluster/member.js';
import { Unavailable } from '../../server/errors.js';
import { isVouchedFor } from '../access/callers.js';
import { servicesApp } from '../api.js';
import { forward } from './forward.js';
import { wishesOf } from './wishes.js';

/** A request waits out the usual change of leaders. */
const LONGEST_WAIT_MS = 12_000;
const STEP_MS = 50;
const CONNECT_TIMEOUT_MS = 2000;
const NO_JETSTREAM = 'JetStream does not answer, as when most NATS servers are down';

/** Has the leader answer a request, whether that is this member or another. */
export class ToLeader {
  private readonly apps = new WeakMap<Leader, Express>();

  constructor(
    private readonly member: Member,
    private readonly closing: AbortSignal,
  ) {}

  async pass(request: Request, response: Response): Promise<void> {
    const { election, leadership, id } = this.member.view;
    const giveUpAt = performance.now() + LONGEST_WAIT_MS;
    let problem = 'the cluster has no leader at the moment';
    for (; performance.now() < giveUpAt && !request.socket.destroyed; await sleep(STEP_MS)) {
      this.member.checkConnected();
      if (leadership.leader?.isSure()) return this.answer(leadership.leader, request, response);
      const { leader } = election;
      if (!leader || leader.id === id) continue;
      if (isVouchedFor(request)) throw new Unavailable('the leader has just changed; send the request again');
      const socket = await connectToMember(leader, CONNECT_TIMEOUT_MS).catch((error) => {
        problem = `cannot reach the leader ${leader.name} at ${leader.address}: ${messageOf(error)}`;
        election.doubt();
      });
      if (socket && (await this.passOn(request, response, socket, leader))) return;
    }
    throw new Unavailable(election.problem ? `${NO_JETSTREAM}: ${election.problem}` : problem);
  }

  private async answer(leader: Leader, request: Request, response: Response): Promise<void> {
    const app = this.apps.get(leader) ?? this.appOf(leader);
    this.apps.set(leader, app);
    await leader.refresh(wishesOf(request.method, request.path));
    app(request, response);
  }

  private appOf({ server, status, signal }: Leader): Express {
    const ending = new AbortController();
    for (const each of [signal, this.closing])
      each.addEventListener('abort', () => ending.abort(), { signal: ending.signal });
    return servicesApp(server, { middleware: [], closing: ending.signal, cluster: status });
  }

  /** False if the request is to be tried again. */
  private async passOn(
    request: Request,
    response: Response,
    socket: Socket,
    leader: Holder,
  ): Promise<boolean> {
    const { election } = this.member.view;
    const done = new AbortController();
    // A leader that hangs keeps its connections open, so they are cut once it has a successor.
    void election.whenReplaced(leader, done.signal).then((isReplaced) => isReplaced && socket.destroy());
    try {
      await forward(request, response, socket, this.member.secret ?? '');
      return true;
    } catch (error) {
      election.doubt();
      if (onlyReads(request)) return false;
      throw new Unavailable(
        `the leader has not answered, so the request may or may not have taken effect: ${messageOf(error)}`,
      );
    } finally {
      done.abort();
    }
  }
}

/** A body could not be sent a second time. */
function onlyReads({ method, headers }: Request): boolean {
  const hasBody = Number(headers['content-length'] ?? 0) > 0 || headers['transfer-encoding'] !== undefined;
  return (method === 'GET' || method === 'HEAD') && !hasBody;
}
