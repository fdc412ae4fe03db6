import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { level } from '../../api/alerts.js';
import type { Backtest, Changes, Version } from '../../api/insight.js';
import { Chart, MOST_LINES } from '../../charts/chart.js';
import { EVENT_COLUMNS } from '../../components/events.js';
import { Empty, Problem } from '../../components/layout.js';
import { Mark } from '../../components/marks.js';
import { PagedTable } from '../../components/paged-table.js';
import { counted, formatCount, formatPairs, formatTime } from '../../format.js';

const ENOUGH_COVERED = 0.8;

interface VersionProps {
  readonly title: string;
  readonly version: Version;
  /** Both versions', so that their charts line up and a series keeps its colour. */
  readonly allSeries: Version['series'];
}

const labelOf = ({ field, tags }: Version['series'][number]): string =>
  `${field} ${formatPairs(tags)}`.trim();

function VersionCard({ title, version, allSeries }: VersionProps): JSX.Element {
  const fields = [...new Set(version.series.map(({ field }) => field))];
  const [field, setField] = useState(fields[0]);
  const lines = useMemo(() => {
    const order = allSeries.toSorted((a, b) => Number(b.alerted) - Number(a.alerted)).map(labelOf);
    return version.series
      .filter((series) => series.field === field)
      .map((series) => ({ label: labelOf(series), points: series.points }))
      .sort((a, b) => order.indexOf(a.label) - order.indexOf(b.label));
  }, [version, allSeries, field]);
  const levels = level.options.toReversed().filter((name) => version.levels.get(name));
  return (
    <section class="card padded stack tight" aria-label={title}>
      <div class="heading">
        <h3>
          {title} <span class="muted">{counted(version.total, 'event')}</span>
        </h3>
        <div class="row">
          {levels.map((name) => (
            <Mark key={name} tone={name}>{`${formatCount(version.levels.get(name) ?? 0)} ${name}`}</Mark>
          ))}
          {fields.length > 1 && (
            <select
              aria-label="Field"
              value={field}
              onChange={(event) => setField(event.currentTarget.value)}
            >
              {fields.map((name) => (
                <option key={name} value={name}>
                  {name}
                </option>
              ))}
            </select>
          )}
        </div>
      </div>
      <Problem error={version.warning} />
      {version.errors.map(({ node, count, message }) => (
        <Problem key={node} error={`${node}, ${counted(count, 'error')}: ${message}`} />
      ))}
      {lines.length > 0 ? (
        <Chart
          title={`${title}: ${field}, with the alerts marked`}
          lines={lines.slice(0, MOST_LINES)}
          events={version.events}
          span={spanOf(allSeries)}
        />
      ) : (
        <p class="muted">No number reached an alert node.</p>
      )}
      {(lines.length > MOST_LINES || version['series-left-out']) && (
        <small>Some series are not drawn. Those that alerted come first.</small>
      )}
    </section>
  );
}

function ChangeSummary({ added, removed, moved, unchanged, until }: Changes): JSX.Element {
  return (
    <h3 aria-live="polite">
      {`Your edit adds ${counted(added.length, 'event')}, removes ${formatCount(removed.length)} and moves ${formatCount(moved.length)} `}
      <span class="muted">{`${formatCount(unchanged)} unchanged${until ? `; compared until ${formatTime(until)}` : ''}`}</span>
    </h3>
  );
}

function ChangeList({ added, removed, moved }: Changes): JSX.Element {
  const rows = [
    ...added.map((event) => ({ ...event, change: 'added', was: '' })),
    ...removed.map((event) => ({ ...event, change: 'removed', was: '' })),
    ...moved.map((pair) => ({ ...pair.new, change: 'moved', was: `from ${formatTime(pair.old.time)}` })),
  ].sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
  return (
    <PagedTable
      isWhole
      rows={rows}
      empty={null}
      columns={[
        {
          title: 'Change',
          cell: ({ change, was }) => (
            <>
              <span class="badge">{change}</span>
              <small>{was}</small>
            </>
          ),
        },
        ...EVENT_COLUMNS,
      ]}
    />
  );
}

function spanOf(series: Version['series']): [number, number] | undefined {
  const ends = series.flatMap(({ points }) =>
    [...points.slice(0, 1), ...points.slice(-1)].map(([time]) => time),
  );
  const [first, last] = [Math.min(...ends), Math.max(...ends)];
  return first < last ? [first, last] : undefined;
}

function isMuchShorter({ start, stop }: NonNullable<Backtest['covered']>, askedStart: string): boolean {
  const end = Date.parse(stop);
  return end - Date.parse(start) < ENOUGH_COVERED * (end - Date.parse(askedStart));
}

export function BacktestResult({ asked, covered, old, new: edited, changes }: Backtest): JSX.Element {
  const allSeries = useMemo(() => [...(old?.series ?? []), ...(edited?.series ?? [])], [old, edited]);
  if (!covered)
    return <Empty title="The history holds no points of that time">Send some, or look further back.</Empty>;
  return (
    <>
      {isMuchShorter(covered, asked.start) && (
        <p class="notice">{`This covers much less than you asked for: the history begins only at ${formatTime(covered.start)}.`}</p>
      )}
      {changes && <ChangeSummary {...changes} />}
      {old && <VersionCard title="Stored rule" version={old} allSeries={allSeries} />}
      {edited && (
        <VersionCard title={old ? 'Your edit' : 'Your rule'} version={edited} allSeries={allSeries} />
      )}
      <small>{`On what was written from ${formatTime(covered.start)} to ${formatTime(covered.stop)}.`}</small>
      {changes ? (
        <ChangeList {...changes} />
      ) : (
        <PagedTable isWhole rows={(edited ?? old)?.events ?? []} columns={EVENT_COLUMNS} empty={null} />
      )}
    </>
  );
}
