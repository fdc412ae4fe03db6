import type { JSX } from 'preact';
import { path, read } from '../../api/request.js';
import { type Peek, peek, type Task } from '../../api/tasks.js';
import { Facts, Problem } from '../../components/layout.js';
import { Moment, Pairs } from '../../components/marks.js';
import { counted, formatBytes, formatCount, formatRate, formatTime } from '../../format.js';
import { useAction } from '../../state/action.js';
import type { NodeSample } from './sample.js';

const PEEK_SECONDS = 10;
/** Shown under better names, or not at all. */
const COMMON_COUNTERS = [
  'collected',
  'emitted',
  'errors',
  'groups',
  'buffered_points',
  'estimated_bytes',
  'working_cardinality',
  'avg_exec_time_ns',
];

const LABELS = new Map([
  ['alerts_triggered', 'Events'],
  ['alerts_inhibited', 'Inhibited events'],
  ['crits_triggered', 'CRITICAL events'],
  ['warns_triggered', 'WARNING events'],
  ['infos_triggered', 'INFO events'],
  ['oks_triggered', 'Recoveries'],
]);

function factsOf({ counters = new Map(), rateIn, rateOut }: NodeSample): [string, string][] {
  const count = (name: string): string => formatCount(counters.get(name) ?? 0);
  const flow = (name: string, rate: number | undefined): string =>
    rate === undefined ? count(name) : `${count(name)} (${formatRate(rate)})`;
  const own = [...counters.keys()].filter((name) => !COMMON_COUNTERS.includes(name));
  return [
    ['In', flow('collected', rateIn)],
    ['Out', flow('emitted', rateOut)],
    ['Errors', count('errors')],
    ['Groups', count('groups')],
    ['Points held', count('buffered_points')],
    ['Memory', formatBytes(counters.get('estimated_bytes') ?? 0)],
    ...own.map((name): [string, string] => [LABELS.get(name) ?? name.replaceAll('_', ' '), count(name)]),
  ];
}

function Messages({ messages, 'wanted-fields': wanted }: Peek): JSX.Element {
  if (messages.length === 0) return <p class="muted">Nothing left this node in {PEEK_SECONDS} seconds.</p>;
  return (
    <>
      <ul class="points">
        {messages.map(({ type, name, size, points }, index) => (
          <li key={index}>
            {type === 'batch' && <small>A batch of {counted(size, 'point')}</small>}
            {points.map(({ time, tags, fields }, place) => (
              <div key={place} class="row">
                <Moment time={time} />
                <strong>{name}</strong>
                <Pairs pairs={tags} />
                <Pairs pairs={[...fields].map(([field, value]) => [field, JSON.stringify(value)] as const)} />
              </div>
            ))}
          </li>
        ))}
      </ul>
      {wanted !== 'all' && <small>Fields that no node below reads may be missing.</small>}
    </>
  );
}

export function NodePanel({ task, node }: { task: Task; node: NodeSample }): JSX.Element {
  const peeking = useAction<Peek>();
  const lastError = task['last-errors'].get(node.name);
  const look = (signal: AbortSignal): Promise<Peek> =>
    read(peek, path`task-nodes/${task.id}/${node.name}/peek`, signal, { limit: 5, wait: `${PEEK_SECONDS}s` });
  return (
    <section class="card padded stack tight" aria-label={`Node ${node.name}`}>
      <div class="heading">
        <h3>
          {node.name} <span class="muted">line {node.line}</span>
        </h3>
        <button
          type="button"
          disabled={!task.executing}
          aria-busy={peeking.isBusy}
          onClick={() => peeking.run(look)}
        >
          Peek at its output
        </button>
      </div>
      {node.counters ? (
        <Facts facts={factsOf(node)} />
      ) : (
        <p class="muted">A node has figures while its task runs.</p>
      )}
      <Problem error={lastError && `${formatTime(lastError.time)}: ${lastError.message}`} />
      <Problem error={peeking.error} />
      <div role="status">
        {peeking.isBusy && <p class="muted">Waiting up to {PEEK_SECONDS} seconds for points…</p>}
        {peeking.result && <Messages {...peeking.result} />}
      </div>
    </section>
  );
}
