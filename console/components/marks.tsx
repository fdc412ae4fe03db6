import type { ComponentChildren, JSX } from 'preact';
import type { Level } from '../api/alerts.js';
import { formatTime } from '../format.js';
import { hrefOf } from '../state/address.js';
import { SHAPES, type Tone } from './shapes.js';

export function Mark({ tone, children }: { tone: Tone; children?: ComponentChildren }): JSX.Element {
  return (
    <span class="mark" data-tone={tone}>
      <svg viewBox="0 0 12 12" aria-hidden="true">
        <path d={SHAPES[tone]} fill-rule="evenodd" />
      </svg>
      {children}
    </span>
  );
}

export const LevelMark = ({ level }: { level: Level }): JSX.Element => <Mark tone={level}>{level}</Mark>;

const STATUS_TONES = new Map<string, Tone>([
  ['delivered', 'OK'],
  ['finished', 'OK'],
  ['running', 'INFO'],
  ['active', 'INFO'],
  ['failed', 'CRITICAL'],
]);

export const StatusMark = ({ status }: { status: string }): JSX.Element => (
  <Mark tone={STATUS_TONES.get(status) ?? 'none'}>{status}</Mark>
);

export const Moment = ({ time }: { time: string }): JSX.Element => (
  <time dateTime={time} title={time}>
    {formatTime(time)}
  </time>
);

export const TaskLink = ({ id }: { id: string }): JSX.Element =>
  id ? <a href={hrefOf(['tasks', id])}>{id}</a> : <span>–</span>;

export function Pairs({ pairs }: { pairs: Iterable<readonly [string, unknown]> }): JSX.Element {
  return (
    <span class="pairs">
      {[...pairs].map(([name, value]) => (
        <code key={name}>
          <bdi class="muted">{name}=</bdi>
          <bdi>{String(value)}</bdi>
        </code>
      ))}
    </span>
  );
}
