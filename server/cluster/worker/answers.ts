// What a member answers when the leader asks about its runs.
import { toJson } from '../../../pipeline/text/json.js';
import { Unavailable } from '../../errors.js';
import type { Ports } from '../../inputs/ports.js';
import type { Statistic } from '../../operations/statistic.js';
import { localNodes, type RunNodes } from '../../tasks/run-nodes.js';
import type { Calls } from '../calls.js';
import type { FrontDoor } from '../front-door.js';
import { type MemberReport, memberCalls, type Wishes } from '../protocol.js';
import { reportOf } from '../reports.js';
import type { Worker, WorkerParts } from './worker.js';

/** A member that lags more than this answers with what it has. */
const LONGEST_SETTLING_MS = 1000;
const LONGEST_FORGETTING_MS = 5000;

interface AnswerParts extends WorkerParts {
  readonly calls: Calls;
  readonly worker: Worker;
  readonly frontDoor: FrontDoor;
  readonly ports: Ports;
}

export function answerLeader(parts: AnswerParts): void {
  const { calls, signal, worker, membership, workshop } = parts;
  const done = (): null => null;
  calls.serve(memberCalls.settle, signal, async ({ version, position, ...wishes }) => {
    const limit = AbortSignal.timeout(LONGEST_SETTLING_MS);
    if (version !== membership.version) await membership.renew();
    await worker.changes.until(() => worker.isSettled, limit);
    await takeEffect(worker, position, limit);
    return report(parts, wishes);
  });
  calls.serve(memberCalls.doubt, signal, ({ run, node, groups, states }) => {
    worker.find(run)?.alerts.doubt(node, groups, states);
    return null;
  });
  calls.serve(memberCalls.reloadSideloads, signal, () => workshop.external.reloadSideloads().then(done));
  calls.serve(memberCalls.output, signal, async ({ run, path }) =>
    toJson(await nodesOf(parts, run).output(path)),
  );
  calls.serve(memberCalls.groups, signal, ({ run, selection }) => nodesOf(parts, run).groups(selection));
  calls.serve(memberCalls.forgetGroup, signal, ({ run, id }) =>
    nodesOf(parts, run).forgetGroup(id).then(done),
  );
  calls.serve(memberCalls.peek, signal, async ({ run, request }) => {
    // A signal of its own, as the listener would otherwise stay on the member's for good.
    const { wanted, messages } = await nodesOf(parts, run).peek(request, new AbortController().signal);
    return { wanted: wanted === 'all' ? wanted : [...wanted], messages };
  });
}

/** Waits until the entries up to `position` are played, and their events committed. */
async function takeEffect({ main, notices }: Worker, position: number, limit: AbortSignal): Promise<void> {
  await main.changes.until(() => main.position >= position, limit);
  await notices.whenCommitted(limit);
}

function report(parts: AnswerParts, { tasks, wantsReports, wantsCounts, wantsSeries }: Wishes): MemberReport {
  const { worker, frontDoor } = parts;
  const wanted = worker.running().filter(({ run }) => tasks === true || tasks.includes(run.taskId));
  return {
    progress: worker.main.progress,
    runs: wanted.map(({ run: { grant, task }, lane }) => ({
      ...grant,
      progress: lane.progress,
      report: task && wantsReports ? reportOf(task) : undefined,
    })),
    written: wantsCounts ? frontDoor.written() : [],
    statistics: wantsCounts ? statisticsOf(parts) : [],
    seen: wantsSeries ? frontDoor.seen() : [],
  };
}

function statisticsOf({ worker: { saver }, frontDoor, ports }: AnswerParts): Statistic[] {
  const values = {
    write_errors: frontDoor.failures.count,
    checkpoint_bytes: saver.lastBytes,
    checkpoint_errors: saver.failures.count,
  };
  return [{ name: 'journal', tags: {}, values }, ...ports.statistics()];
}

function nodesOf({ worker, workshop, clock, space }: AnswerParts, id: string): RunNodes {
  const run = worker.find(id);
  if (!run?.task) throw new Unavailable('the task is on its way to a member; ask again');
  async function forgetGroups(groups: string[]): Promise<void> {
    const limit = AbortSignal.timeout(LONGEST_FORGETTING_MS);
    const { position } = await space.journal.appendOrder({ forgotten: { run: id, groups } }, limit);
    await takeEffect(worker, position, limit);
  }
  return localNodes(run.taskId, run.task, {
    engine: worker.main.crew.engine,
    clock,
    catalog: workshop.catalog,
    forgetGroups,
  });
}
