import type { JSX } from 'preact';
import { loadCluster } from '../../api/cluster.js';
import { Mark } from '../../components/marks.js';
import { useLive } from '../../state/live.js';
import { isBehind } from './health.js';

/** Nothing on a single server, or for a task that is disabled. */
export function Owner({ id }: { id: string }): JSX.Element | null {
  const task = useLive(loadCluster).data?.tasks.find((each) => each.id === id);
  if (!task) return null;
  return (
    <>
      <a href="#/cluster">{task.owner === null ? 'No owner' : `Owner: ${task.owner}`}</a>
      {isBehind(task.lag) && <Mark tone="WARNING">{task.lag?.seconds.toFixed(1)} s behind</Mark>}
    </>
  );
}
