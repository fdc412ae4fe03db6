// The cases that share a server go through a member that does not lead. Each of the others has a cluster of one.
import { afterAll } from 'vitest';
import { Daemon } from '../../tools/daemon.js';
import { newNamespace, sharedNats } from '../cluster/support.js';
import { playSuites } from './suites.js';

const natsFor = sharedNats({ count: 1 });
const leaders: Daemon[] = [];
afterAll(() => Promise.all(leaders.map((leader) => leader.remove())));

playSuites(['nodes.json', 'alerts.json', 'api.json'], {
  async start(options, context, isShared) {
    const nats = await natsFor(context);
    const member = { ...options, config: `${options.config}\n${nats.section(newNamespace())}` };
    if (isShared) leaders.push(await Daemon.start(member));
    return Daemon.start(member);
  },
});
