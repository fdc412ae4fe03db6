import type { TestContext } from 'vitest';
import { NatsServers } from '../../tools/nats.js';
import { needProgram } from './programs.js';
import { scratchDaemon } from './scratch.js';

/** Members `a`, which leads, and `b`, until the test ends. One that is paused stays a member for a minute. */
export async function twoMembers(test: TestContext) {
  const nats = await NatsServers.start({ program: needProgram('nats-server', test), count: 1 });
  test.onTestFinished(() => nats.remove());
  const start = (name: string) =>
    scratchDaemon({ config: nats.section('shop', `name = "${name}"\nlease = "1m"`) });
  return { a: await start('a'), b: await start('b'), start };
}
