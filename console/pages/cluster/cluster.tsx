import type { JSX } from 'preact';
import { type Cluster, loadCluster, type Member, type OwnedTask } from '../../api/cluster.js';
import { Empty, Loaded, Page, Section } from '../../components/layout.js';
import { Mark, TaskLink } from '../../components/marks.js';
import { PagedTable } from '../../components/paged-table.js';
import { type Column, Table } from '../../components/table.js';
import { counted, formatCount } from '../../format.js';
import { useLive } from '../../state/live.js';
import { Health, isTroubled, LagFigure } from './health.js';

const STATUS_COLUMN: Column<Member | OwnedTask> = {
  title: 'Status',
  kind: 'narrow',
  cell: ({ status }) => <Health status={status} />,
};
const LAG_COLUMN: Column<Member | OwnedTask> = {
  title: 'Lag',
  kind: 'number',
  cell: ({ lag }) => <LagFigure lag={lag} />,
};

const MEMBER_COLUMNS: Column<Member>[] = [
  STATUS_COLUMN,
  { title: 'Member', kind: 'main', cell: ({ name }) => <strong>{name}</strong> },
  { title: 'Address', cell: ({ address }) => address },
  { title: 'Role', cell: ({ role }) => role },
  { title: 'Tasks', kind: 'number', cell: ({ tasks }) => formatCount(tasks) },
  LAG_COLUMN,
];

const TASK_COLUMNS: Column<OwnedTask>[] = [
  STATUS_COLUMN,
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
  { title: 'Owner', cell: ({ owner }) => owner ?? '–' },
  { title: 'Fence', kind: 'number', cell: ({ fence }) => formatCount(fence) },
  LAG_COLUMN,
];

function Verdict({ members, tasks }: Cluster): JSX.Element {
  const troubles = [
    { count: members.filter(isTroubled).length, noun: 'member' },
    { count: tasks.filter(isTroubled).length, noun: 'task' },
  ].flatMap(({ count, noun }) => (count > 0 ? counted(count, noun) : []));
  const isAlone = members.filter(({ status }) => status !== 'lost').length === 1;
  return (
    <>
      {troubles.length > 0 && <Mark tone="WARNING">{troubles.join(' and ')} in trouble</Mark>}
      {isAlone && <Mark tone="WARNING">one member, and none to take over</Mark>}
      {troubles.length === 0 && !isAlone && <Mark tone="OK">healthy</Mark>}
    </>
  );
}

function Body({ enabled, members, tasks }: Cluster): JSX.Element {
  if (!enabled) return <Empty title="This server runs alone, not in a cluster" />;
  return (
    <>
      <Section title="Members" note="Lag is how far one is behind the latest write.">
        <Table rows={members} columns={MEMBER_COLUMNS} />
      </Section>
      <Section
        title="Enabled tasks"
        note="Those in trouble come first. The fence rises each time that a task gets an owner."
      >
        <PagedTable
          isWhole
          rows={tasks.toSorted((a, b) => Number(isTroubled(b)) - Number(isTroubled(a)))}
          columns={TASK_COLUMNS}
          keyOf={({ id }) => id}
          empty={<Empty title="No task is enabled" />}
        />
      </Section>
    </>
  );
}

export function ClusterPage(): JSX.Element {
  const live = useLive(loadCluster);
  // Old figures must not vouch for a cluster that has stopped answering.
  const note = live.data?.enabled && !live.error && (
    <>
      <Verdict {...live.data} />
      <span>Namespace: {live.data.namespace}</span>
    </>
  );
  return (
    <Page title="Cluster" note={note}>
      <Loaded live={live}>{(cluster) => <Body {...cluster} />}</Loaded>
    </Page>
  );
}
