import { defineNode } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import { Projection } from '../../model/projection.js';
import { Alarms } from '../timed/alarms.js';
import { ClockedWindow, clockedWindowState } from './clocked-window.js';
import { windowEnds } from './context.js';
import { CountWindow, countWindowState } from './count-window.js';
import { RingQuirk } from './ring-quirk.js';
import { TimeWindow, timeWindowState } from './time-window.js';

export const window = defineNode({
  name: 'window',
  doc: "Collects each group's points into batches, by time or by count. A window by time is sent when a point or barrier at or past its end arrives. Points older than the newest of their group, or than the end of a window that `maxWait` has closed, are counted in `late_points`.",
  edges: [{ in: 'stream', out: 'batch' }],
  args: {},
  props: {
    period: t.span('How much time a window covers.').default(0),
    every: t.span('How often a window is sent; `0s` is at every point.').default(0),
    align: t.flag('Ends windows at multiples of `every`.'),
    fillPeriod: t.flag('Sends the first window only once it is full.'),
    periodCount: t.count('How many points a window holds.', 0).default(0),
    everyCount: t.count('After how many points a window by count is sent.', 0).default(0),
    maxWait: t
      .interval(
        "Also sends a window on the clock, this long after a point at its end should have come, going by when the group's newest point came. A silent group's windows are sent until one is empty. Not in Kapacitor.",
      )
      .optional(),
  },
  example: {
    script: 'stream|from()|window().period(10s).every(10s).align()',
    input: ['cpu idle=90 3', 'cpu idle=80 8', 'cpu idle=70 12'],
    output: ['batch cpu 10', '  cpu idle=90 3', '  cpu idle=80 8'],
  },
  check({ period, every, align, periodCount, everyCount, maxWait }) {
    if (maxWait && (periodCount > 0 || every === 0))
      return 'takes .maxWait() only with .period() and .every()';
    if (periodCount === 0) return period > 0 ? undefined : 'needs .period() or .periodCount(), above 0';
    if (period > 0) return 'takes .period() or .periodCount(), not both';
    if (align) return 'cannot .align() a window by count';
    return everyCount > 0 ? undefined : 'needs .everyCount() above 0 with .periodCount()';
  },
  reads: (_, wanted) => wanted,
  isPure: ({ maxWait }) => !maxWait,
  start(settings, node) {
    const { period, every, periodCount, maxWait } = settings;
    const context = {
      node,
      projection: new Projection(node.wanted, node.wantedColumns),
      endAfter: windowEnds(every, settings.align),
      late: node.counter('late_points'),
      // An object that begins with a spread gets a hidden class of its own, which slows all code that reads it.
      ...settings,
    };
    if (periodCount > 0) return node.perGroup(countWindowState, (group) => new CountWindow(group, context));
    if (!maxWait) {
      const newRing = (): RingQuirk | undefined => (period < every ? new RingQuirk() : undefined);
      return node.perGroup(timeWindowState, (group) => new TimeWindow(group, context, newRing()));
    }
    const alarms = new Alarms(node.uptime);
    return node.perGroup(
      clockedWindowState,
      (group) => new ClockedWindow(new TimeWindow(group, context), maxWait, alarms, context.late),
    );
  },
});
