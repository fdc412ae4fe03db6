import type { JSX } from 'preact';
import { Empty, Page } from './components/layout.js';
import { DeliveriesPage } from './pages/alerts/deliveries.js';
import { HistoryPage } from './pages/alerts/history.js';
import { OpenAlertsPage } from './pages/alerts/open.js';
import { SilencesPage } from './pages/alerts/silences.js';
import { ClusterPage } from './pages/cluster/cluster.js';
import { DataPage } from './pages/data.js';
import { EditTaskPage } from './pages/editing/edit-task.js';
import { NewTaskPage } from './pages/editing/new-task.js';
import { HandlersPage } from './pages/handlers.js';
import { RecordingsPage } from './pages/recordings/recordings.js';
import { ReplayPage } from './pages/recordings/replay.js';
import { ReplaysPage } from './pages/recordings/replays.js';
import { TaskPage } from './pages/tasks/task.js';
import { TasksPage } from './pages/tasks/tasks.js';
import { NewTemplatePage, TemplatePage } from './pages/templates/template.js';
import { TemplatesPage } from './pages/templates/templates.js';

const SECTIONS = [
  { label: 'Alerts', roots: ['', 'history', 'silences', 'deliveries'] },
  { label: 'Tasks', roots: ['tasks', 'new-task'] },
  { label: 'Data', roots: ['data'] },
  { label: 'Recordings', roots: ['recordings', 'replays'] },
  { label: 'Templates', roots: ['templates', 'new-template'] },
  { label: 'Handlers', roots: ['handlers'] },
];

export const sectionsOf = (isCluster: boolean): typeof SECTIONS =>
  isCluster ? [...SECTIONS, { label: 'Cluster', roots: ['cluster'] }] : SECTIONS;

const PAGES = new Map<string, (props: { id: string }) => JSX.Element>([
  ['', OpenAlertsPage],
  ['history', HistoryPage],
  ['silences', SilencesPage],
  ['deliveries', DeliveriesPage],
  ['tasks', TasksPage],
  ['tasks/ID', TaskPage],
  ['tasks/ID/edit', EditTaskPage],
  ['new-task', NewTaskPage],
  ['data', DataPage],
  ['recordings', RecordingsPage],
  ['replays', ReplaysPage],
  ['replays/ID', ReplayPage],
  ['templates', TemplatesPage],
  ['templates/ID', TemplatePage],
  ['new-template', NewTemplatePage],
  ['handlers', HandlersPage],
  ['cluster', ClusterPage],
]);

function NoSuchPage(): JSX.Element {
  return (
    <Page title="Not found">
      <Empty title="There is no such page">
        <a href="#/">See the open alerts</a>
      </Empty>
    </Page>
  );
}

export function pageAt(segments: readonly string[]): JSX.Element {
  const shape = segments.map((segment, index) => (index === 1 ? 'ID' : segment)).join('/');
  const Found = PAGES.get(shape) ?? NoSuchPage;
  return <Found id={segments[1] ?? ''} />;
}
