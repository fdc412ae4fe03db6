import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Express, Request, Response } from 'express';
import { messageOf } from '../../pipeline/errors.js';
import type { Holder } from '../../server/cluster/election.js';
import type { Leader } from '../../server/cluster/leader/leader.js';
import type { Member } from '../../server/cluster/member.js';
import { Unavailable } from '../../server/errors.js';
import { isVouchedFor } from '../access/callers.js';
import { servicesApp } from '../api.js';
import { connectTo, forward } from './forward.js';
import { wishesOf } from './wishes.js';

/** A request waits out the usual change of leaders. */
const LONGEST_WAIT_MS = 12_000;
const STEP_MS = 50;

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
      if (leadership.leader?.isSure()) return this.answer(leadership.leader, request, response);
      const { leader } = election;
      if (!leader || leader.id === id) continue;
      if (isVouchedFor(request)) throw new Unavailable('the leader has just changed; send the request again');
      const socket = await connectTo(leader).catch((error) => {
        problem = `cannot reach the leader ${leader.name} at ${leader.address}: ${messageOf(error)}`;
        election.doubt();
      });
      if (socket) return this.passOn(request, response, socket, leader);
    }
    throw new Unavailable(problem);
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

  /** A leader that hangs keeps its connections open, so they are cut once it has a successor. */
  private async passOn(request: Request, response: Response, socket: Socket, leader: Holder): Promise<void> {
    const { election } = this.member.view;
    const done = new AbortController();
    void election.whenReplaced(leader, done.signal).then((isReplaced) => isReplaced && socket.destroy());
    try {
      await forward(request, response, socket, this.member.secret ?? '');
    } catch (error) {
      election.doubt();
      throw new Unavailable(
        `the leader has not answered, so the request may or may not have taken effect: ${messageOf(error)}`,
      );
    } finally {
      done.abort();
    }
  }
}
