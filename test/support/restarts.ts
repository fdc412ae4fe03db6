import { expect, onTestFinished } from 'vitest';
import { createCatalog } from '../../pipeline/catalog.js';
import type { Message } from '../../pipeline/model/batch.js';
import { Engine } from '../../pipeline/run/engine.js';
import type { RunningTask } from '../../pipeline/run/running-task.js';
import { savedTask } from '../../pipeline/run/saved-task.js';
import { VirtualClock } from '../../pipeline/virtual-clock.js';
import { compile, Rig, type RigOptions, show } from './rig.js';

export const stateOf = (task: RunningTask) => JSON.parse(JSON.stringify(task.save()));

/** Starts the script from saved state as a recovery does. `goLive` ends that. */
export async function recovering(
  script: string,
  state: unknown,
  options: RigOptions,
  clock = new VirtualClock(),
) {
  let isRecovering = true;
  const engine = new Engine(options.catalog ?? createCatalog(), {
    clock,
    services: options.services ?? {},
    log() {},
    isRecovering: () => isRecovering,
  });
  const rig: Rig = Object.assign(new Rig(options, clock), { engine });
  const graph = compile(script, options);
  const restoration = { snapshot: savedTask.parse(state), onLoss: expect.fail };
  rig.task = await engine.start('task', graph, { restoration });
  onTestFinished(() => rig.task.release());
  const note = (message: Message) => rig.output.push(...show(message));
  rig.task.observe(graph.nodes.at(-1)?.name ?? '', note);
  function goLive(gap = 0) {
    isRecovering = false;
    clock.jumpTo(clock.now().plus(gap));
    rig.task.skipDowntime(gap);
  }
  return { rig, goLive };
}
