import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { AlertEvent } from '../api/alerts.js';
import { Loaded } from '../components/layout.js';
import { useLoaded } from '../state/live.js';
import { useShared } from '../state/shared.js';
import { isDark } from '../state/theme.js';
import type { Plot } from './plot.js';

export const MOST_LINES = 8;

export interface Line {
  readonly label: string;
  /** Milliseconds and values, in the order of time. */
  readonly points: [number, number | null][];
}

export interface Content {
  readonly lines: readonly Line[];
  readonly events?: readonly AlertEvent[];
  readonly span?: readonly [number, number] | undefined;
}

export function Chart({ title, ...content }: Content & { title: string }): JSX.Element {
  const host = useRef<HTMLElement>(null);
  const plot = useRef<Plot | undefined>(undefined);
  const code = useLoaded(() => import('./plot.js'));
  const dark = useShared(isDark);
  const labels = JSON.stringify(content.lines.map(({ label }) => label));

  useEffect(() => {
    if (!code.data || !host.current) return undefined;
    plot.current = code.data.openPlot(host.current, content);
    return plot.current.close;
  }, [code.data, dark, labels, content.events]);

  useEffect(() => plot.current?.update(content.lines), [content.lines]);

  return (
    <figure ref={host} class="chart" aria-label={title}>
      <Loaded live={code}>{() => null}</Loaded>
    </figure>
  );
}
