import type { JSX } from 'preact';
import { type FirstFinding, firstFindings } from '../../api/insight.js';
import { type Query, read } from '../../api/request.js';
import { SUMMARY_FIELDS, type TaskSummary, taskList } from '../../api/tasks.js';
import { Empty, Loaded, Page } from '../../components/layout.js';
import { TaskLink } from '../../components/marks.js';
import { PagedTable, usePage } from '../../components/paged-table.js';
import { Search } from '../../components/search.js';
import type { Column } from '../../components/table.js';
import { formatBytes, formatCount, formatRate, searchGlob } from '../../format.js';
import { useParameter } from '../../state/address.js';
import { useLive } from '../../state/live.js';
import { sourcesOf, TaskState } from './task-state.js';

function figure(title: string, name: string, format: (value: number) => string): Column<TaskSummary> {
  return {
    title,
    kind: 'number',
    cell({ stats }) {
      const value = stats['task-stats']?.get(name);
      return value === undefined ? '–' : format(value);
    },
  };
}

function errorsOf({ stats }: TaskSummary): string {
  const nodes = [...(stats['node-stats']?.values() ?? [])];
  return nodes.length > 0
    ? formatCount(nodes.reduce((sum, node) => sum + (node.get('errors') ?? 0), 0))
    : '–';
}

interface Row extends TaskSummary {
  readonly finding: FirstFinding | undefined;
}

async function loadRows(query: Query, signal: AbortSignal): Promise<Row[]> {
  const [{ tasks }, { findings }] = await Promise.all([
    read(taskList, 'tasks', signal, { ...query, fields: SUMMARY_FIELDS }),
    read(firstFindings, 'task-findings', signal, query),
  ]);
  const byTask = new Map(findings.map((finding) => [finding.task, finding]));
  return tasks.map((task) => ({ ...task, finding: byTask.get(task.id) }));
}

function Trouble({ row: { executing, error, finding } }: { row: Row }): JSX.Element {
  if (!executing || !finding || finding.severity === 'ok') return <p class="message">{error}</p>;
  return (
    <>
      <p class={finding.severity === 'note' ? 'muted' : undefined} title={finding.message}>
        {finding.summary}
      </p>
      {finding.severity === 'note' && <p class="message">{error}</p>}
    </>
  );
}

const COLUMNS: Column<Row>[] = [
  {
    title: 'State',
    kind: 'narrow',
    cell: (task) => <TaskState task={task} hasProblem={task.finding?.severity === 'problem'} />,
  },
  {
    title: 'Task',
    kind: 'main',
    cell: (row) => (
      <>
        <strong>
          <TaskLink id={row.id} />
        </strong>
        <Trouble row={row} />
      </>
    ),
  },
  { title: 'Type', kind: 'narrow', cell: ({ type }) => type },
  { title: 'Reads', cell: sourcesOf },
  figure('Rate', 'throughput', formatRate),
  figure('Groups', 'groups', formatCount),
  figure('Memory', 'estimated_bytes', formatBytes),
  { title: 'Errors', kind: 'number', cell: errorsOf },
];

export function TasksPage(): JSX.Element {
  const query = { ...usePage(), pattern: searchGlob(useParameter('search')) };
  const live = useLive((signal) => loadRows(query, signal), query);
  const empty = query.pattern ? (
    <Empty title="No task matches" />
  ) : (
    <Empty title="No tasks yet">
      A task watches points and raises alerts. <a href="#/">Take the first steps</a>.
    </Empty>
  );
  return (
    <Page
      title="Tasks"
      actions={
        <>
          <Search name="search" label="Filter by id" />
          <a class="button primary" href="#/new-task">
            New task
          </a>
        </>
      }
    >
      <Loaded live={live}>
        {(rows) => <PagedTable rows={rows} columns={COLUMNS} keyOf={({ id }) => id} empty={empty} />}
      </Loaded>
    </Page>
  );
}
