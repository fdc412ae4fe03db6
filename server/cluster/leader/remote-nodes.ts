import { toMilliseconds } from '../../../pipeline/model/duration.js';
import { parseJson } from '../../../pipeline/text/json.js';
import type { RunRecord } from '../../../store/tasks-table.js';
import { Unavailable } from '../../errors.js';
import type { RunNodes } from '../../tasks/run-nodes.js';
import type { Call } from '../calls.js';
import { memberCalls } from '../protocol.js';
import type { LeaderParts } from './parts.js';

const TIMEOUT_MS = 6000;

/** The nodes of a run on its owner. */
export function remoteNodes({ id: run, taskId }: RunRecord, { leases, calls }: LeaderParts): RunNodes {
  async function ask<Request, Answer>(
    call: Call<Request, Answer>,
    request: Request,
    waitMs = 0,
  ): Promise<Answer> {
    const owner = leases.find(run)?.lease.owner;
    try {
      if (owner === undefined) throw new Unavailable('it waits for a member to take it');
      return await calls.ask(owner, call, request, TIMEOUT_MS + waitMs);
    } catch (error) {
      throw error instanceof Unavailable
        ? new Unavailable(`task ${taskId} cannot be reached: ${error.message}`)
        : error;
    }
  }
  return {
    output: async (path) => parseJson(await ask(memberCalls.output, { run, path })),
    groups: (selection) => ask(memberCalls.groups, { run, selection }),
    forgetGroup: async (id) => void (await ask(memberCalls.forgetGroup, { run, id })),
    async peek(request) {
      const { wanted, messages } = await ask(
        memberCalls.peek,
        { run, request },
        toMilliseconds(request.wait),
      );
      return { wanted: wanted === 'all' ? wanted : new Set(wanted), messages };
    },
  };
}
