import type { Duration } from '../../pipeline/model/duration.js';
import type { RecoveryParts } from './recovery.js';
import { Rehearsal } from './rehearsal.js';
import type { Run } from './runs.js';
import { journalSection } from './section.js';

/** The last entries are played while writes wait, so it first tries to leave no more than these. */
const FEW_ENTRIES = 20;
const MOST_ROUNDS = 5;

/** Gives the run that, as it starts, has had the writes of the `past`, without anything having been sent. */
export async function warmedUp(parts: RecoveryParts, run: Run, past: Duration): Promise<Run> {
  const { journal, compiler, muted, config, clock, log } = parts;
  if (!config.get(journalSection).enabled)
    throw new Error('it cannot start warm, as [journal] is not enabled');
  const { record, task } = run;
  const rehearsal = await Rehearsal.start({
    ...{ journal, catalog: compiler.catalog, services: muted },
    ...{ taskId: record.taskId, graph: task.graph, since: clock.now().minus(past) },
  });
  const cancel = (): void => rehearsal.task.release();
  try {
    for (let round = 0; round < MOST_ROUNDS && (await rehearsal.catchUp()) > FEW_ENTRIES; round++);
  } catch (error) {
    cancel();
    throw error;
  }
  return {
    ...run,
    warmUp: {
      cancel,
      async finish(time) {
        await rehearsal.catchUp();
        await rehearsal.reach(time);
        await rehearsal.task.suspend();
        const onLoss = (err: string): void =>
          log.write('error', 'state is lost', { task: record.taskId, err });
        await task.takeOverRehearsal({ snapshot: rehearsal.task.snapshot(), onLoss });
      },
    },
  };
}
