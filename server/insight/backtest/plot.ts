import type { AlertSettings } from '../../../pipeline/alert/settings.js';
import type { GraphNode } from '../../../pipeline/graph/graph.js';
import { Batch, type Message } from '../../../pipeline/model/batch.js';
import { isNumeric } from '../../../pipeline/model/layout.js';
import type { Point } from '../../../pipeline/model/point.js';
import type { Series } from '../../../pipeline/model/series.js';
import { Time } from '../../../pipeline/model/time.js';
import { alert } from '../../../pipeline/nodes/alert.js';
import type { RunningTask } from '../../../pipeline/run/running-task.js';
import { namesReadBy } from '../references.js';
import { type Sample, Thinned } from './thinned.js';

const MOST_SHOWN = 40;
/** More are followed than shown, as it is not yet known which will alert. Others are followed from their first event. */
const MOST_FOLLOWED_GROUPS = 200;

export interface PlottedSeries {
  readonly node: string;
  readonly name: string;
  readonly tags: ReadonlyMap<string, string>;
  readonly field: string;
  readonly alerted: boolean;
  readonly points: readonly Sample[];
}

interface Track {
  readonly node: string;
  readonly series: Series;
  readonly fields: readonly { readonly name: string; readonly values: Thinned }[];
  latest: Time;
}

const alertKey = (node: string, group: string): string => `${node} ${group}`;

/** The numbers that reach a task's alert nodes. */
export class Plot {
  private readonly tracks: Track[] = [];
  private readonly alerted = new Set<string>();
  private isIncomplete = false;
  /** The nodes at which the message in hand has raised its group's first event. They get it before the plot does. */
  private readonly newlyAlerting = new Set<string>();

  watch(task: RunningTask): void {
    for (const node of task.graph.nodes) {
      if (node.declaration === alert.name) task.observe(node.parents[0] ?? '', this.listenerFor(node));
    }
  }

  noteAlert(node: string, group: string): void {
    const key = alertKey(node, group);
    if (this.alerted.size >= MOST_SHOWN || this.alerted.has(key)) return;
    this.alerted.add(key);
    this.newlyAlerting.add(node);
  }

  result(): { series: PlottedSeries[]; isIncomplete: boolean } {
    const all = this.tracks.flatMap(({ node, series: { name, group }, fields }) => {
      const alerted = this.alerted.has(alertKey(node, group.id));
      const common = { node, name, tags: new Map(group.tags.entries()), alerted };
      return fields.map(({ name: field, values }) => ({ ...common, field, points: values.samples() }));
    });
    const ranked = all
      .filter(({ points }) => points.length > 0)
      .sort((a, b) => Number(b.alerted) - Number(a.alerted));
    return {
      series: ranked.slice(0, MOST_SHOWN),
      isIncomplete: this.isIncomplete || ranked.length > MOST_SHOWN,
    };
  }

  private listenerFor(node: GraphNode): (message: Message) => void {
    const { crit, warn, info, critReset, warnReset, infoReset } = node.settings as AlertSettings;
    const names = namesReadBy([crit, warn, info, critReset, warnReset, infoReset]);
    const byGroup = new Map<string, Track>();
    return (message) => {
      const { key } = message.series.group;
      let track = byGroup.get(key);
      if (!track) {
        track = this.follow(node.name, message.series, names);
        if (track) byGroup.set(key, track);
      }
      if (this.newlyAlerting.size > 0) this.newlyAlerting.delete(node.name);
      if (track) addMessage(track, message);
    };
  }

  private follow(node: string, series: Series, names: readonly string[]): Track | undefined {
    if (this.tracks.length >= MOST_FOLLOWED_GROUPS && !this.newlyAlerting.has(node)) {
      this.isIncomplete = true;
      return undefined;
    }
    const fields = names.map((name) => ({ name, values: new Thinned() }));
    const track = { node, series, fields, latest: Time.ZERO };
    this.tracks.push(track);
    return track;
  }
}

function addMessage(track: Track, message: Message): void {
  if (message instanceof Batch) addBatch(track, message);
  else addPoint(track, message);
}

/** Windows that overlap repeat their points. */
function addBatch(track: Track, { points }: Batch): void {
  const { latest } = track;
  for (const point of points) {
    if (point.time.isAfter(latest)) addPoint(track, point);
    if (point.time.isAfter(track.latest)) track.latest = point.time;
  }
}

function addPoint(track: Track, { time, fields }: Point): void {
  for (const { name, values } of track.fields) {
    const value = isNumeric(fields.layout.typeOf(name)) ? Number(fields.get(name)) : Number.NaN;
    if (Number.isFinite(value)) values.add(time.toMillis(), value);
  }
}
