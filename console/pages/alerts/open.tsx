import type { JSX } from 'preact';
import { type OpenAlert, openAlerts } from '../../api/alerts.js';
import { unreadWrites } from '../../api/insight.js';
import { read } from '../../api/request.js';
import { taskIds } from '../../api/tasks.js';
import { DialogButton } from '../../components/dialog.js';
import { FirstSteps } from '../../components/first-steps.js';
import { Empty, Loaded, Page } from '../../components/layout.js';
import { LevelMark, Message, Pairs, TaskLink, Value } from '../../components/marks.js';
import { PagedTable, usePage } from '../../components/paged-table.js';
import type { Column } from '../../components/table.js';
import { formatAge, formatCount, formatTime } from '../../format.js';
import { setParameters, useParameter } from '../../state/address.js';
import { useLive } from '../../state/live.js';
import { AcknowledgeButton, AlertDialog } from './alert-dialogs.js';
import { AlertFilters, useAlertFilters } from './filters.js';
import { Outcome } from './outcome.js';
import { SilenceDialog } from './silence-dialog.js';
import { ALERT_TABS } from './tabs.js';

function Summary({ alert }: { alert: OpenAlert }): JSX.Element {
  return (
    <>
      <div class="row">
        <DialogButton label={<Value text={alert.id} />} look="link">
          <AlertDialog alert={alert} />
        </DialogButton>
        {alert.acknowledged && <span class="badge">Acknowledged</span>}
        {alert['silenced-by'] && (
          <a class="badge" href="#/silences">
            Silenced
          </a>
        )}
      </div>
      <Message text={alert.message} />
      <Pairs pairs={alert.tags} />
    </>
  );
}

const COLUMNS: Column<OpenAlert>[] = [
  { title: 'Level', kind: 'narrow', cell: ({ level }) => <LevelMark level={level} /> },
  { title: 'Alert', kind: 'main', cell: (alert) => <Summary alert={alert} /> },
  {
    title: 'Task',
    cell: ({ task, topic }) => (
      <>
        <TaskLink id={task} />
        <small>{topic}</small>
      </>
    ),
  },
  {
    title: 'Open for',
    kind: 'narrow',
    cell: ({ since }) => <span title={`Since ${formatTime(since)}`}>{formatAge(since)}</span>,
  },
  { title: 'Delivery', cell: (alert) => <Outcome {...alert} /> },
  {
    title: 'Actions',
    kind: 'actions',
    cell: (alert) => (
      <div class="actions">
        <AcknowledgeButton alert={alert} />
        <DialogButton label="Silence">
          <SilenceDialog alert={alert} />
        </DialogButton>
      </div>
    ),
  },
];

function LevelCounts({ counts, chosen }: { counts: Map<string, number>; chosen: string }): JSX.Element {
  return (
    <div class="counts">
      {(['CRITICAL', 'WARNING', 'INFO'] as const).map((level) => (
        <button
          key={level}
          type="button"
          class={counts.get(level) ? undefined : 'zero'}
          aria-pressed={level === chosen}
          onClick={() => setParameters({ level: level === chosen ? '' : level })}
        >
          <b>{formatCount(counts.get(level) ?? 0)}</b>
          <LevelMark level={level} />
        </button>
      ))}
    </div>
  );
}

/** No alerts is good news only where there are tasks and points. */
function NothingOpen(): JSX.Element {
  const live = useLive((signal) =>
    Promise.all([
      read(taskIds, 'tasks', signal, { limit: 1, fields: 'id' }),
      read(unreadWrites, 'doctor', signal),
    ]),
  );
  return (
    <Loaded live={live}>
      {([{ tasks }, { points }]) =>
        tasks.length === 0 ? (
          <FirstSteps hasPoints={points > 0} />
        ) : (
          <Empty title="No open alerts">
            {points === 0 && 'No point has been written since the server started. '}
            If one should be here, its <a href="#/tasks">task</a> says why it is quiet.
          </Empty>
        )
      }
    </Loaded>
  );
}

export function OpenAlertsPage(): JSX.Element {
  const { id: pattern, task, topic } = useAlertFilters();
  const level = useParameter('level');
  const query = { ...usePage(), pattern, task, topic, level };
  const live = useLive((signal) => read(openAlerts, 'alerts/open', signal, query), query);
  const isFiltered = Boolean(pattern || task || topic || level);
  return (
    <Page title="Alerts" tabs={ALERT_TABS}>
      <Loaded live={live}>
        {({ alerts, total, levels }) => (
          <>
            <div class="heading" hidden={total === 0 && !isFiltered}>
              <LevelCounts counts={levels} chosen={level} />
              <AlertFilters />
            </div>
            <PagedTable
              rows={alerts}
              total={total}
              columns={COLUMNS}
              keyOf={(alert) => `${alert.topic} ${alert.id}`}
              empty={isFiltered ? <Empty title="No open alert matches" /> : <NothingOpen />}
            />
          </>
        )}
      </Loaded>
    </Page>
  );
}
