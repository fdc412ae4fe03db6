import { z } from 'zod';
import { thresholdsOfAny } from '../lambda/thresholds.js';
import type { Batch } from '../model/batch.js';
import type { Point } from '../model/point.js';
import type { Group } from '../model/series.js';
import type { GroupTable } from '../run/group-table.js';
import type { Calm, NodeContext, Operator } from '../run/operator.js';
import type { RestingGroups } from '../run/resting-groups.js';
import { Announcer } from './announcer.js';
import { GroupAlert, groupAlertState } from './group-alert.js';
import { Judge } from './judge.js';
import { OK } from './level.js';
import type { AlertSettings } from './settings.js';

/** An alert node at work. */
export class AlertOperator implements Operator {
  readonly calm: Calm | undefined;
  private readonly judge: Judge;
  private readonly announcer: Announcer;
  private readonly groups: GroupTable<GroupAlert>;
  private readonly resting: RestingGroups;
  private isNewRun = true;

  constructor(settings: AlertSettings, node: NodeContext) {
    this.judge = new Judge(settings, node);
    this.announcer = new Announcer(settings, node, (ids) => this.doubt(ids));
    this.groups = node.perGroup(
      groupAlertState,
      (group) => new GroupAlert(group, settings, this.judge, this.announcer),
    );
    this.resting = this.groups.resting;
    const conditions = [settings.crit, settings.warn, settings.info].flatMap((lambda) => lambda?.body ?? []);
    const thresholds = node.input === 'stream' ? thresholdsOfAny(conditions) : undefined;
    this.calm = thresholds && { thresholds, resting: this.resting };
    node.keep(z.null(), {
      save: () => null,
      restore: () => {
        this.isNewRun = false;
      },
    });
  }

  begin(): void {
    this.announcer.channel.begin?.();
    if (!this.isNewRun) return;
    for (const { series, state } of this.announcer.inherited())
      this.groups.reinstate(series.group).inherit(series, state);
  }

  point(point: Point): void {
    const { groups, resting } = this;
    const { group } = point.series;
    const rank = resting.has(group.serial) ? this.judge.point(point, OK) : undefined;
    if (rank === OK) return;
    const alert = groups.get(group);
    resting.remove(alert.restsAs);
    alert.take(point, rank);
    alert.restsAs = alert.isCalm ? group.serial : 0;
    if (alert.isCalm) resting.add(group.serial, groups.size);
  }

  batch(batch: Batch): void {
    this.groups.get(batch.series.group).batch(batch);
  }

  forget(group: Group, reason: string): void {
    this.groups.find(group)?.close(reason);
  }

  rehearsed(): void {
    this.resting.clear();
    for (const alert of this.groups.values()) alert.beginAnew();
  }

  release(): void {
    this.announcer.channel.close();
  }

  private doubt(ids: ReadonlySet<string>): void {
    this.resting.clear();
    this.groups.forEach((alert, group) => {
      if (ids.has(group.id)) alert.doubt();
    });
  }
}
