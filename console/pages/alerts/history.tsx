import type { JSX } from 'preact';
import { history } from '../../api/alerts.js';
import { read } from '../../api/request.js';
import { EVENT_COLUMNS } from '../../components/events.js';
import { Empty, Loaded, Page } from '../../components/layout.js';
import { TaskLink } from '../../components/marks.js';
import { PagedTable, usePage } from '../../components/paged-table.js';
import { useLive } from '../../state/live.js';
import { AlertFilters, useAlertFilters } from './filters.js';
import { Outcome } from './outcome.js';
import { ALERT_TABS } from './tabs.js';

export function HistoryPage(): JSX.Element {
  const query = { ...usePage(), ...useAlertFilters() };
  const live = useLive((signal) => read(history, 'alerts/history', signal, query), query);
  return (
    <Page title="Alerts" tabs={ALERT_TABS}>
      <AlertFilters />
      <Loaded live={live}>
        {(data) => (
          <PagedTable
            rows={data.history}
            keyOf={({ topic, key }) => `${topic} ${key}`}
            empty={
              <Empty title="No changes of level">Each change is listed here, with what became of it.</Empty>
            }
            columns={[
              ...EVENT_COLUMNS,
              {
                title: 'Was',
                kind: 'narrow',
                cell: (entry) => <span class="muted">{entry['previous-level']}</span>,
              },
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
                title: 'Delivery',
                cell: ({ outcome, deliveries, note }) => <Outcome {...{ outcome, deliveries, note }} />,
              },
            ]}
          />
        )}
      </Loaded>
    </Page>
  );
}
