import type { JSX } from 'preact';
import type { Diagnosis } from '../../api/insight.js';
import { Loaded } from '../../components/layout.js';
import { Mark, Sentence } from '../../components/marks.js';
import { hrefOf } from '../../state/address.js';
import type { Live } from '../../state/live.js';

const MARKS = {
  problem: <Mark tone="WARNING">Problem</Mark>,
  note: <Mark tone="INFO">Note</Mark>,
  ok: <Mark tone="OK">OK</Mark>,
};

export function Doctor({ id, live }: { id: string; live: Live<Diagnosis> }): JSX.Element {
  return (
    <Loaded live={live}>
      {({ findings }) => (
        <ul class="card findings" aria-label="The doctor's findings">
          {findings.map(({ severity, node, message, advice }, index) => (
            <li key={index}>
              {MARKS[severity]}
              <div>
                <Sentence text={message} />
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
