import UPlot from 'uplot';
import { withoutBidiControls, withShortValues } from '../../pipeline/text/display.js';
import type { AlertEvent } from '../api/alerts.js';
import { SHAPES } from '../components/shapes.js';
import { formatTime } from '../format.js';
import { type Content, type Line, MOST_LINES } from './chart.js';

export interface Plot {
  update(lines: readonly Line[]): void;
  close(): void;
}

const HEIGHT = 200;
const MARK_SIZE = 12;
const DASHES = [[], [6, 3], [2, 3]];
const BORDERS = ['solid', 'dashed', 'dotted'];
const precise = new Intl.NumberFormat('en', { maximumSignificantDigits: 6 });
const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 5 });

/** A canvas needs the colour itself, and a variable holds one for each theme. */
function colourOf(host: HTMLElement, name: string): string {
  host.style.outlineColor = `var(--${name})`;
  return getComputedStyle(host).outlineColor;
}

const aligned = (lines: readonly Line[]): UPlot.AlignedData =>
  UPlot.join(lines.map(({ points }) => [points.map(([time]) => time), points.map(([, value]) => value)]));

function drawEvents(plot: UPlot, events: readonly AlertEvent[], host: HTMLElement): void {
  const { ctx, bbox } = plot;
  const scale = devicePixelRatio;
  // Thousands of events share a few hundred pixels.
  const marks = new Map<string, { x: number; level: AlertEvent['level'] }>();
  for (const { time, level } of events) {
    const x = Math.round(plot.valToPos(Date.parse(time), 'x', true));
    if (x >= bbox.left - 1 && x <= bbox.left + bbox.width + 1) marks.set(`${x} ${level}`, { x, level });
  }
  const colours = new Map(Object.keys(SHAPES).map((tone) => [tone, colourOf(host, tone.toLowerCase())]));
  for (const { x, level } of marks.values()) {
    ctx.save();
    ctx.fillStyle = colours.get(level) ?? '';
    ctx.globalAlpha = 0.45;
    ctx.fillRect(x - scale / 2, bbox.top, scale, bbox.height);
    ctx.globalAlpha = 1;
    ctx.translate(x - (MARK_SIZE / 2) * scale, bbox.top - (MARK_SIZE + 2) * scale);
    ctx.scale(scale, scale);
    ctx.fill(new Path2D(SHAPES[level]));
    ctx.restore();
  }
}

function timeLabels(_: UPlot, times: number[]): string[] {
  const step = (times[1] ?? 0) - (times[0] ?? 0);
  const [from, to] = step >= 6 * 3_600_000 ? [5, 16] : [11, step >= 60_000 ? 16 : 19];
  return times.map((time) => formatTime(time).slice(from, to));
}

function seriesOf({ label }: Line, index: number, host: HTMLElement): UPlot.Series {
  return {
    label: withoutBidiControls(withShortValues(label)),
    stroke: colourOf(host, `line-${index % MOST_LINES}`),
    dash: DASHES[index % DASHES.length] ?? [],
    width: 1.5,
    spanGaps: true,
    points: { size: 4 },
    // Away from the pointer, the legend has the latest value.
    value(plot, value, series, place) {
      const shown =
        place === null ? [...(plot.data[series] ?? [])].findLast((each) => typeof each === 'number') : value;
      return typeof shown === 'number' ? precise.format(shown) : '–';
    },
  };
}

export function openPlot(host: HTMLElement, { lines, events = [], span }: Content): Plot {
  const grid = { stroke: colourOf(host, 'rule'), width: 1 };
  const axis = {
    stroke: colourOf(host, 'muted'),
    font: `11px ${getComputedStyle(host).fontFamily}`,
    grid,
    ticks: { show: false },
  };
  const options: UPlot.Options = {
    width: host.clientWidth,
    height: HEIGHT,
    ms: 1,
    padding: [MARK_SIZE + 6, 24, 0, 0],
    legend: { markers: { dash: (_, series) => BORDERS[(series - 1) % BORDERS.length] ?? 'solid' } },
    cursor: { y: false, drag: { x: false } },
    scales: { x: { range: (_, first, last) => (span ? [...span] : [Math.min(first, last - 60_000), last]) } },
    axes: [
      { ...axis, size: 28, space: 90, values: timeLabels, grid: { show: false } },
      { ...axis, values: (_, values) => values.map(compact.format) },
    ],
    series: [
      { label: 'Time', value: (_, time) => (time === null ? 'latest' : formatTime(time)) },
      ...lines.map((line, index) => seriesOf(line, index, host)),
    ],
    hooks: { draw: [(drawn) => drawEvents(drawn, events, host)] },
  };
  const plot = new UPlot(options, aligned(lines), host);
  // The legend's first entry is the time.
  const entries = [...host.querySelectorAll<HTMLElement>('.u-series')].slice(1);
  for (const [index, entry] of entries.entries())
    entry.title = withoutBidiControls(lines[index]?.label ?? '');
  const resizing = new ResizeObserver(() =>
    requestAnimationFrame(() => plot.setSize({ width: host.clientWidth, height: HEIGHT })),
  );
  resizing.observe(host);
  return {
    update: (next) => plot.setData(aligned(next)),
    close() {
      resizing.disconnect();
      plot.destroy();
    },
  };
}
