import { defineNode, TO_STREAM } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import type { Batch } from '../../model/batch.js';
import type { Duration } from '../../model/duration.js';
import type { Point } from '../../model/point.js';
import type { Group } from '../../model/series.js';
import type { GroupOperator } from '../../run/operator.js';
import { checkPrefixes } from '../join/prefixes.js';
import { Combiner } from './combiner.js';
import { Runs, runsState, toleranceProperty } from './runs.js';

export const combine = defineNode({
  name: 'combine',
  doc: "Joins a group's consecutive points of one time with each other, once another time comes or the batch ends. With k lambdas, every choice of k points gives a result if each lambda in turn finds an unused point for which it is true.",
  edges: TO_STREAM,
  args: { conditions: t.condition('One for each point of a result.').many() },
  props: {
    as: t
      .name('For each lambda, a prefix for the fields of its point and for the tags that do not group it.')
      .many(),
    delimiter: t.name('What stands between a prefix and a name.').default('.'),
    tolerance: toleranceProperty,
    max: t
      .count('A time that has more choices than this is an error, and gives nothing.', 1)
      .default(1_000_000),
  },
  example: {
    script: `stream|from()|combine(lambda: "role" == 'main', lambda: TRUE).as('main', 'other')`,
    input: ['db,role=main seq=90i 1', 'db,role=copy seq=88i 1', 'db,role=main seq=95i 2'],
    output: ['db,main.role=main,other.role=copy main.seq=90i,other.seq=88i 1'],
  },
  check: ({ conditions, as, delimiter }) =>
    conditions.length === 0 ? 'needs at least one lambda' : checkPrefixes(as, conditions.length, delimiter),
  start(settings, node) {
    const combiner = new Combiner(settings, node);
    return node.perGroup(runsState, (group) => new CombinedRuns(group, settings.tolerance, combiner));
  },
});

class CombinedRuns extends Runs implements GroupOperator {
  constructor(
    group: Group,
    tolerance: Duration,
    private readonly combiner: Combiner,
  ) {
    super(group, tolerance);
  }

  point(point: Point): void {
    const ended = this.add(point);
    if (ended) this.combiner.combine(ended);
  }

  batch(batch: Batch): void {
    for (const run of this.addBatch(batch)) this.combiner.combine(run);
  }
}
