import type { ComponentChildren, JSX } from 'preact';
import { shortValue, withoutBidiControls, withShortValues } from '../../pipeline/text/display.js';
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

/** The whole of a text of which less is shown. */
const titleFor = (whole: string, shown: string): string | undefined =>
  whole === shown ? undefined : withoutBidiControls(whole);

/** A name or value. If it is long, pointing at it shows the whole. */
export function Value({ text }: { text: string }): JSX.Element {
  const shown = shortValue(text);
  return <bdi title={titleFor(text, shown)}>{shown}</bdi>;
}

/** A text whose long values are shortened, with a way to the whole. */
export function Sentence({ text }: { text: string }): JSX.Element {
  const shown = withShortValues(text);
  return (
    <>
      <p class="text">{shown}</p>
      {shown !== text && (
        <details>
          <summary>In full</summary>
          <p class="text">{text}</p>
        </details>
      )}
    </>
  );
}

/** An alert's message in a row of a list. */
export function Message({ text }: { text: string }): JSX.Element {
  const shown = withShortValues(text);
  return (
    <p class="message" title={titleFor(text, shown)}>
      {shown}
    </p>
  );
}

interface PairsProps {
  readonly pairs: Iterable<readonly [string, unknown]>;
  readonly isWhole?: boolean;
}

export function Pairs({ pairs, isWhole }: PairsProps): JSX.Element {
  return (
    <span class="pairs">
      {[...pairs].map(([name, value]) => (
        <code key={name}>
          <bdi class="muted">{name}=</bdi>
          {isWhole ? <bdi>{String(value)}</bdi> : <Value text={String(value)} />}
        </code>
      ))}
    </span>
  );
}
