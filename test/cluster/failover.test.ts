// Breaks a real cluster under steady writes, and compares what a receiver gets with an unbroken single server's.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { bodyAt, defineStatefulTasks, delivered, expectSameAlerts } from '../server/journal/stateful-run.js';
import { Client } from '../support/client.js';
import { scratchDaemon, scratchSink } from '../support/scratch.js';
import { leaderIn, scratchNats, TestCluster, type TestMember, whenRunningOn } from './support.js';

const WRITE_EVERY_MS = 150;
const WRITE_TIMEOUT_MS = 1500;
const RUNNING_AGAIN_WITHIN_MS = 15_000;
const OPTIONS = { timeout: 150_000 };

/** Like an agent behind a balancer: it takes the members in turn, and sends a body again until one answers 204. */
class SteadyWriter {
  readonly bodies: string[] = [];
  private isStopped = false;
  private turn = 0;
  private readonly done: Promise<void>;

  constructor(private readonly members: readonly TestMember[]) {
    this.done = this.run();
    onTestFinished(() => {
      this.isStopped = true;
    });
  }

  whenMoreWritten(count: number) {
    const wanted = this.bodies.length + count;
    return vi.waitUntil(() => this.bodies.length >= wanted, { timeout: RUNNING_AGAIN_WITHIN_MS });
  }

  async stop() {
    await this.whenMoreWritten(5);
    this.isStopped = true;
    await this.done;
  }

  private async run() {
    while (!this.isStopped) {
      const body = bodyAt(this.bodies.length);
      while (!(await this.isTaken(body))) await sleep(20);
      this.bodies.push(body);
      await sleep(WRITE_EVERY_MS);
    }
  }

  private async isTaken(body: string) {
    const { url } = this.members[this.turn++ % this.members.length];
    const request = { method: 'POST', body, signal: AbortSignal.timeout(WRITE_TIMEOUT_MS) };
    const answer = await fetch(`${url}/write?db=db&rp=autogen&precision=s`, request).catch(() => undefined);
    await answer?.body?.cancel();
    if (answer) expect([204, 503]).toContain(answer.status);
    return answer?.status === 204;
  }
}

async function startRun(context, memberCount: number) {
  const [nats, sink] = await Promise.all([scratchNats(context), scratchSink()]);
  const cluster = await TestCluster.start(nats, memberCount, {
    config: '[journal]\ncheckpoint-interval = "2s"',
  });
  const { members } = cluster;
  await defineStatefulTasks(members[1], sink);
  const writer = new SteadyWriter(members);
  await writer.whenMoreWritten(20);

  /** The limit counts from the fault, which the caller has just caused. */
  async function expectRunningAgain(living: readonly TestMember[]) {
    const [status] = await Promise.all([
      whenRunningOn(living, RUNNING_AGAIN_WITHIN_MS),
      writer.whenMoreWritten(5),
    ]);
    return status;
  }

  async function expectAlertsOfSingleServer(living: readonly TestMember[], faults: number) {
    await writer.stop();
    const [single, singleSink] = await Promise.all([scratchDaemon(), scratchSink()]);
    const client = new Client(single.url);
    await defineStatefulTasks(client, singleSink);
    for (const body of writer.bodies) await client.write(body);
    await whenRunningOn(living);
    expectSameAlerts(await delivered(living[0], sink), await delivered(client, singleSink), faults);
  }
  return { nats, cluster, members, writer, sink, expectRunningAgain, expectAlertsOfSingleServer };
}

test('a member is killed, and then the leader', OPTIONS, async (context) => {
  const { members, expectRunningAgain, expectAlertsOfSingleServer } = await startRun(context, 3);
  const [a, b, c] = members;
  const before = await whenRunningOn(members);
  expect(Math.min(...before.members.map(({ tasks }) => tasks))).toBeGreaterThanOrEqual(
    Math.floor(before.tasks.length / 3),
  );

  await b.daemon.process.stop('SIGKILL');
  expect(leaderIn(await expectRunningAgain([c, a]))).toBe('a');
  await a.daemon.process.stop('SIGKILL');
  expect(leaderIn(await expectRunningAgain([c]))).toBe('c');
  await expectAlertsOfSingleServer([c], 1);
});

test('a member is paused past its lease and resumed, and then the leader', OPTIONS, async (context) => {
  const { members, expectRunningAgain, expectAlertsOfSingleServer } = await startRun(context, 2);
  const [a, b] = members;
  for (const [paused, other] of [
    [b, a],
    [a, b],
  ]) {
    paused.signal('SIGSTOP');
    expect(leaderIn(await expectRunningAgain([other]))).toBe(other.name);
    paused.signal('SIGCONT');
    await expectRunningAgain([paused, other]);
    const hasTasks = async () => (await other.get('cluster')).members.every(({ tasks }) => tasks > 0);
    await vi.waitUntil(hasTasks, { timeout: RUNNING_AGAIN_WITHIN_MS });
  }
  await expectAlertsOfSingleServer(members, 1);
});

test.for(['journal', 'commits'])(
  'the NATS server that leads the %s is killed',
  OPTIONS,
  async (stream, context) => {
    const { nats, cluster, members, expectRunningAgain, expectAlertsOfSingleServer } = await startRun(
      context,
      2,
    );
    const server = await nats.leaderOf(`${cluster.namespace}_${stream}`);
    await server.kill();
    await expectRunningAgain(members);
    // Two servers are enough for a task to move.
    await members[0].daemon.process.stop();
    await expectRunningAgain([members[1]]);
    await server.start();
    await expectAlertsOfSingleServer([members[1]], 1);
  },
);

test('all members are restarted one by one, and nothing is sent twice', OPTIONS, async (context) => {
  const { members, expectRunningAgain, expectAlertsOfSingleServer } = await startRun(context, 3);
  for (const member of members) {
    expect(await member.daemon.process.stop()).toBe(0);
    await expectRunningAgain(members.filter((other) => other !== member));
    await member.daemon.startAgain();
    await expectRunningAgain(members);
  }
  await expectAlertsOfSingleServer(members, 0);
});
