import type { JSX } from 'preact';
import type { Lag, Member, OwnedTask } from '../../api/cluster.js';
import { Mark } from '../../components/marks.js';
import type { Tone } from '../../components/shapes.js';
import { formatCount } from '../../format.js';

type Watched = Member | OwnedTask;

const TOLERATED_LAG_SECONDS = 5;

const TONES: Record<Watched['status'], Tone> = {
  up: 'OK',
  leaving: 'INFO',
  unreachable: 'CRITICAL',
  lost: 'CRITICAL',
  running: 'OK',
  waiting: 'WARNING',
  failed: 'CRITICAL',
};

export const isBehind = (lag: Lag): boolean => lag !== null && lag.seconds > TOLERATED_LAG_SECONDS;

export const isTroubled = ({ status, lag }: Watched): boolean =>
  TONES[status] === 'WARNING' || TONES[status] === 'CRITICAL' || isBehind(lag);

export const Health = ({ status }: Pick<Watched, 'status'>): JSX.Element => (
  <Mark tone={TONES[status]}>{status}</Mark>
);

export function LagFigure({ lag }: { lag: Lag }): JSX.Element {
  if (!lag) return <span>–</span>;
  if (lag.entries === 0) return <span>0 s</span>;
  const time = `${lag.seconds.toFixed(1)} s`;
  return (
    <>
      {isBehind(lag) ? <Mark tone="WARNING">{time} behind</Mark> : time}
      <small>
        {formatCount(lag.entries)} {lag.entries === 1 ? 'entry' : 'entries'}
      </small>
    </>
  );
}
