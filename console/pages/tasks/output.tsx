import type { JSX } from 'preact';
import { Chart } from '../../charts/chart.js';
import type { OutputLines } from './output-lines.js';

export function Output({ name, lines, total }: OutputLines): JSX.Element {
  return (
    <section class="card padded stack tight" aria-label={`httpOut ${name}`}>
      <h3>
        {name} <span class="muted">httpOut, gathered while this page is open</span>
      </h3>
      {total > 0 ? (
        <Chart title={`The values of ${name}`} lines={lines} />
      ) : (
        <p class="muted">It holds no numbers yet.</p>
      )}
      {total > lines.length && <small>{`The first ${lines.length} of ${total} series.`}</small>}
    </section>
  );
}
