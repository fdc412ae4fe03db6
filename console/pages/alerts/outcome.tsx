import type { JSX } from 'preact';
import type { Delivery } from '../../api/alerts.js';
import { StatusMark } from '../../components/marks.js';

export function Outcome({ outcome, deliveries = [], note }: Delivery & { note?: string }): JSX.Element {
  const handlers = deliveries.map(({ handler, status }) =>
    status === outcome ? handler : `${handler}: ${status}`,
  );
  return (
    <>
      {outcome ? <StatusMark status={outcome === 'unhandled' ? 'no handler' : outcome} /> : '–'}
      <small>{handlers.join(', ') || note}</small>
    </>
  );
}
