import type { JSX } from 'preact';
import type { TaskSummary } from '../../api/tasks.js';
import { Mark } from '../../components/marks.js';

interface Props {
  readonly task: TaskSummary;
  readonly hasProblem: boolean;
}

export function TaskState({ task: { status, executing, error }, hasProblem }: Props): JSX.Element {
  if (status === 'disabled') return <Mark tone="none">disabled</Mark>;
  if (!executing) return <Mark tone="CRITICAL">not running</Mark>;
  return error || hasProblem ? <Mark tone="WARNING">in trouble</Mark> : <Mark tone="OK">running</Mark>;
}

export const sourcesOf = ({ dbrps }: TaskSummary): string =>
  dbrps.map(({ db, rp }) => `${db}.${rp}`).join(', ');
