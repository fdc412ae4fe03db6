import { z } from 'zod';
import { defineNode } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import { singleField } from '../../model/field-edits.js';
import type { Point } from '../../model/point.js';
import { saved } from '../../model/saved.js';
import type { Saves } from '../../run/operator.js';
import { EMITTED } from './stats.js';

/** A shorter stop hardly changes a count, and must not cost a daily deadman its day. */
const NEGLIGIBLE_SHARE_OF_INTERVAL = 0.01;

const report = z.object({ time: saved.time, count: z.int() }).optional();
type Report = z.infer<typeof report>;

class LastReport implements Saves<Report> {
  report: Report = undefined;

  save(): Report {
    return this.report;
  }

  restore(report: Report): void {
    this.report = report;
  }
}

/**
 * `derivative('emitted').nonNegative().unit(interval)`, except that it starts anew after downtime:
 * a rate across that would call every healthy host dead.
 */
export const deadmanRate = defineNode({
  name: 'deadmanRate',
  kind: 'derivative',
  doc: 'Turns the totals that `stats` reports into points per interval.',
  edges: [{ in: 'stream', out: 'stream' }],
  args: { interval: t.interval('The unit of the rate.') },
  props: {},
  example: {
    script: "stream|deadman(5.0, 10s).message('slow')",
    input: ['cpu idle=90 11', 'wait 10s'],
    output: ['ALERT slow', 'stats emitted=1 20'],
  },
  start({ interval }, node) {
    const groups = node.perGroup(report, () => new LastReport());
    const asFields = singleField(EMITTED);
    return {
      downtime(gap) {
        if (Math.abs(Number(gap)) <= Number(interval) * NEGLIGIBLE_SHARE_OF_INTERVAL) return;
        for (const last of groups.values()) last.report = undefined;
      },
      point(point: Point) {
        const last = groups.get(point.series.group);
        const base = last.report;
        const count = Number(point.fields.get(EMITTED));
        last.report = { time: point.time, count };
        if (!base || count < base.count || !point.time.isAfter(base.time)) return;
        const intervals = Number(point.time.since(base.time)) / Number(interval);
        node.emit(point.withFields(asFields('float', (count - base.count) / intervals)));
      },
    };
  },
});
