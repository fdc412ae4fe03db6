import type { Lambda } from '../lambda/values.js';
import type { Batch } from '../model/batch.js';
import type { Point } from '../model/point.js';
import type { NodeContext, NodeLambda } from '../run/operator.js';
import { OK, type Rank } from './level.js';
import type { AlertSettings } from './settings.js';

interface Rule {
  readonly rank: Rank;
  readonly condition: NodeLambda;
  readonly reset: NodeLambda | undefined;
  readonly lower: Rule | undefined;
}

/** Works out levels from the conditions and resets. */
export class Judge {
  private readonly highest: Rule | undefined;

  constructor(
    private readonly settings: AlertSettings,
    private readonly node: NodeContext,
  ) {
    const rule = (rank: Rank, condition?: Lambda, reset?: Lambda): Omit<Rule, 'lower'>[] =>
      condition ? [{ rank, condition: node.compile(condition), reset: reset && node.compile(reset) }] : [];
    const { crit, critReset, warn, warnReset, info, infoReset } = settings;
    const rules = [...rule(3, crit, critReset), ...rule(2, warn, warnReset), ...rule(1, info, infoReset)];
    this.highest = rules.reduceRight<Rule | undefined>(
      (lower, { rank, condition, reset }) => ({ rank, condition, reset, lower }),
      undefined,
    );
  }

  point(point: Point, current: Rank): Rank {
    for (let rule = this.highest; rule; rule = rule.lower) {
      const { rank, condition, reset } = rule;
      if (this.holds(condition, point, false)) return rank;
      if (rank === current && reset && !this.holds(reset, point, true)) return rank;
    }
    return OK;
  }

  /** The batch's level and the first of its worst points. Undefined for an empty batch. */
  batch(batch: Batch, current: Rank): { rank: Rank; deciding: Point } | undefined {
    const ranks = batch.points.map((point) => this.point(point, current));
    const highest = ranks.reduce((a, b) => Math.max(a, b), OK);
    const deciding = batch.points[ranks.indexOf(highest)];
    return (
      deciding && { rank: this.settings.all ? ranks.reduce((a, b) => Math.min(a, b)) : highest, deciding }
    );
  }

  private holds(lambda: NodeLambda, point: Point, ifItFails: boolean): boolean {
    try {
      return lambda.test(point);
    } catch (error) {
      this.node.fail(error);
      return ifItFails;
    }
  }
}
