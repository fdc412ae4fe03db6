import { afterAll, expect, onTestFinished, type TestContext, vi } from 'vitest';
import type { Daemon, DaemonOptions } from '../../tools/daemon.js';
import { type NatsOptions, NatsServers } from '../../tools/nats.js';
import { freePort } from '../../tools/process.js';
import { Client } from '../support/client.js';
import { needProgram } from '../support/programs.js';
import { scratchDaemon } from '../support/scratch.js';

let namespaces = 0;

/** They last until the test ends. */
export async function scratchNats(context: Pick<TestContext, 'skip'>, options: NatsOptions = {}) {
  const nats = await NatsServers.start({ program: needProgram('nats-server', context), ...options });
  onTestFinished(() => nats.remove());
  return nats;
}

/** Gives the way to NATS servers that the tests of a file share, each in a namespace of its own. */
export function sharedNats(options: NatsOptions) {
  let starting: Promise<NatsServers> | undefined;
  afterAll(async () => (await starting)?.remove());
  return (context: Pick<TestContext, 'skip'>) => {
    starting ??= NatsServers.start({ program: needProgram('nats-server', context), ...options });
    return starting;
  };
}

export const newNamespace = () => `test-${++namespaces}`;

export class TestMember extends Client {
  constructor(
    readonly name: string,
    readonly daemon: Daemon,
  ) {
    super(daemon.url);
  }

  signal(signal: NodeJS.Signals) {
    process.kill(this.daemon.process.pid, signal);
  }
}

/** Real processes, which last until the test ends. */
export class TestCluster {
  readonly namespace = newNamespace();
  readonly members: TestMember[] = [];

  constructor(
    readonly nats: NatsServers,
    /** The start of `config` continues `[cluster]`. In it, `$PORT` stands for the member's. */
    private readonly options: DaemonOptions = {},
  ) {}

  /** The first member leads. */
  static async start(nats: NatsServers, count: number, options?: DaemonOptions) {
    const cluster = new TestCluster(nats, options);
    for (const name of 'abc'.slice(0, count)) await cluster.add(name);
    return cluster;
  }

  async add(name: string, options = this.options) {
    const port = await freePort();
    const more = `name = "${name}"\n${options.config ?? ''}`.replace('$PORT', String(port));
    const config = this.nats.section(this.namespace, more);
    const member = new TestMember(name, await scratchDaemon({ ...options, config, port }));
    this.members.push(member);
    return member;
  }

  named(name: string) {
    return this.members.find((member) => member.name === name) as TestMember;
  }
}

/** Waits until just these members are up, and every task runs on one of them and is up to date. */
export function whenRunningOn(members: readonly TestMember[], timeout = 15_000) {
  const check = async () => {
    const status = await members[0].get('cluster');
    const names = members.map(({ name }) => name).sort();
    const living = status.members.filter(({ status }) => status !== 'lost');
    expect(living.map(({ name, status }) => `${name} ${status}`)).toEqual(names.map((name) => `${name} up`));
    expect(status.tasks.filter((task) => task.status !== 'running' || task.lag.seconds > 1)).toEqual([]);
    return status;
  };
  return vi.waitFor(check, { timeout, interval: 100 });
}

export const leaderIn = (status): string => status.members.find(({ role }) => role === 'leader').name;
export const ownerIn = (status, task: string): string => status.tasks.find(({ id }) => id === task).owner;

/** Members `a`, which leads, and `b`. One that is paused stays a member for a minute. */
export async function twoMembers(context: Pick<TestContext, 'skip'>) {
  const nats = await scratchNats(context, { count: 1 });
  const start = (name: string) =>
    scratchDaemon({ config: nats.section('shop', `name = "${name}"\nlease = "1m"`) });
  return { a: await start('a'), b: await start('b'), start };
}
