import type { JSX } from 'preact';
import type { TaskSummary } from '../../api/tasks.js';
import { Mark } from '../../components/marks.js';

export function TaskState({ task: { status, executing, error } }: { task: TaskSummary }): JSX.Element {
  if (status === 'disabled') return <Mark tone="none">disabled</Mark>;
  if (!executing) return <Mark tone="CRITICAL">not running</Mark>;
  return error ? <Mark tone="WARNING">in trouble</Mark> : <Mark tone="OK">running</Mark>;
}

export const sourcesOf = ({ dbrps }: TaskSummary): string =>
  dbrps.map(({ db, rp }) => `${db}.${rp}`).join(', ');
