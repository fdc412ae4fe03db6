import type { JSX } from 'preact';
import { diagnosis } from '../../api/insight.js';
import { path, read } from '../../api/request.js';
import { Loaded } from '../../components/layout.js';
import { Mark } from '../../components/marks.js';
import { hrefOf } from '../../state/address.js';
import { useLive } from '../../state/live.js';

const MARKS = {
  problem: <Mark tone="WARNING">Problem</Mark>,
  note: <Mark tone="INFO">Note</Mark>,
  ok: <Mark tone="OK">All well</Mark>,
};

export function Doctor({ id }: { id: string }): JSX.Element {
  const live = useLive((signal) => read(diagnosis, path`doctor/${id}`, signal));
  return (
    <Loaded live={live}>
      {({ findings }) => (
        <ul class="card findings" aria-label="The doctor's findings">
          {findings.map(({ severity, node, message, advice }, index) => (
            <li key={index}>
              {MARKS[severity]}
              <div>
                <p class="text">{message}</p>
                <p class="muted">
                  {advice} {node && <a href={hrefOf(['tasks', id], { node })}>See {node}</a>}
                </p>
              </div>
            </li>
          ))}
        </ul>
      )}
    </Loaded>
  );
}
