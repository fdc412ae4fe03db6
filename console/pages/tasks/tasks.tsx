import type { JSX } from 'preact';
import { read } from '../../api/request.js';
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

const COLUMNS: Column<TaskSummary>[] = [
  { title: 'State', kind: 'narrow', cell: (task) => <TaskState task={task} /> },
  {
    title: 'Task',
    kind: 'main',
    cell: ({ id, error }) => (
      <>
        <strong>
          <TaskLink id={id} />
        </strong>
        <p class="message">{error}</p>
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
  const query = { ...usePage(), pattern: searchGlob(useParameter('search')), fields: SUMMARY_FIELDS };
  const live = useLive((signal) => read(taskList, 'tasks', signal, query), query);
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
        {({ tasks }) => <PagedTable rows={tasks} columns={COLUMNS} keyOf={({ id }) => id} empty={empty} />}
      </Loaded>
    </Page>
  );
}
