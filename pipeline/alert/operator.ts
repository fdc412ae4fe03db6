import { z } from 'zod';
import { thresholdsOfAny } from '../lambda/thresholds.js';
import type { Batch } from '../model/batch.js';
import type { Point } from '../model/point.js';
import { Group, type Series } from '../model/series.js';
import type { GroupTable } from '../run/group-table.js';
import type { Calm, NodeContext, Operator } from '../run/operator.js';
import type { RestingGroups } from '../run/resting-groups.js';
import { Announcer } from './announcer.js';
import { GroupAlert, groupAlertState } from './group-alert.js';
import { Judge } from './judge.js';
import { OK, type Rank } from './level.js';
import type { AlertSettings } from './settings.js';

/** An alert node at work. */
export class AlertOperator implements Operator {
  readonly calm: Calm | undefined;
  private readonly judge: Judge;
  private readonly announcer: Announcer;
  private readonly groups: GroupTable<GroupAlert>;
  private readonly resting: RestingGroups;
  /** Stands in for the groups that have only ever been OK. With flapping each has a history, so there is none. */
  private readonly alwaysOk: GroupAlert | undefined;
  private isNewRun = true;

  constructor(settings: AlertSettings, node: NodeContext) {
    this.judge = new Judge(settings, node);
    this.announcer = new Announcer(settings, node, (ids) => this.doubt(ids));
    const create = (group: Group): GroupAlert => new GroupAlert(group, settings, this.judge, this.announcer);
    this.groups = node.perGroup(groupAlertState, create);
    this.alwaysOk = settings.flapping || node.isPlain ? undefined : create(Group.ALL);
    this.alwaysOk?.begin(Group.ALL.series(''), undefined);
    this.resting = this.groups.resting;
    const conditions = [settings.crit, settings.warn, settings.info].flatMap((lambda) => lambda?.body ?? []);
    const thresholds = node.input === 'stream' ? thresholdsOfAny(conditions) : undefined;
    this.calm = thresholds && {
      thresholds,
      resting: this.resting,
      welcome: (series) => this.welcome(series),
    };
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
    const alert = groups.use(group);
    if (alert) this.take(alert, point, rank);
    else this.takeFirst(point);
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

  private take(alert: GroupAlert, point: Point, rank: Rank | undefined): void {
    const { serial } = point.series.group;
    this.resting.remove(alert.restsAs);
    alert.take(point, rank);
    alert.restsAs = serial;
    if (alert.isCalm) this.resting.add(serial, this.groups.size);
  }

  private takeFirst(point: Point): void {
    const { groups, alwaysOk } = this;
    const { series } = point;
    groups.checkRoom();
    const stored = this.announcer.storedState(series);
    const rank = stored ? undefined : this.judge.point(point, OK);
    if (rank === OK && alwaysOk) {
      groups.addDormant(series.group, alwaysOk);
    } else {
      const alert = groups.get(series.group);
      alert.begin(series, stored);
      this.take(alert, point, rank);
    }
  }

  private welcome(series: Series): boolean {
    const { groups, alwaysOk } = this;
    const { group } = series;
    if (this.resting.has(group.serial)) return true;
    if (!alwaysOk || !groups.wouldAdd(group)) return false;
    const stored = this.announcer.storedState(series);
    if (stored) groups.get(group).begin(series, stored);
    else groups.addDormant(group, alwaysOk);
    return !stored;
  }

  private doubt(ids: ReadonlySet<string>): void {
    this.resting.clear();
    for (const group of this.groups.groups()) {
      if (ids.has(group.id)) this.groups.find(group)?.doubt();
    }
  }
}
