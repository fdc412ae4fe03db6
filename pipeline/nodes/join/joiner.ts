import { z } from 'zod';
import { memoize } from '../../memo.js';
import type { Barrier, Message } from '../../model/batch.js';
import { fieldFilter } from '../../model/field-edits.js';
import { type FieldSet, includesField } from '../../model/field-set.js';
import type { Fields } from '../../model/fields.js';
import { Names } from '../../model/names.js';
import type { Point } from '../../model/point.js';
import { saved } from '../../model/saved.js';
import { Dimensions, Group } from '../../model/series.js';
import type { GroupTable } from '../../run/group-table.js';
import type { Counter, NodeContext, Operator } from '../../run/operator.js';
import { Alarms } from '../timed/alarms.js';
import { starvation } from '../timed/backlog.js';
import { Family, familyState } from './family.js';
import { JoinGroup, joinGroupState, savedHeads } from './join-group.js';
import { Merger } from './merger.js';
import type { JoinSettings } from './settings.js';

const MOST_REMEMBERED = 100_000;

const progress = z.object({ group: saved.group, heads: savedHeads });
type Progress = z.infer<typeof progress>;

type Narrower = (fields: Fields) => Fields;

/** Brings each message to the group, or with `.on()` the groups, in which it is joined. */
export class Joiner implements Operator {
  private readonly groups: GroupTable<JoinGroup>;
  private readonly families: GroupTable<Family>;
  private readonly waiting: readonly Counter[];
  private readonly familyOf: (group: Group) => Group;
  /** One for each side, since each has layouts of its own. */
  private readonly narrowers: readonly Narrower[];
  /** How far the other sides had come in groups that one side has deleted. */
  private readonly remembered = new Map<string, Progress>();

  constructor(
    private readonly settings: JoinSettings,
    kept: FieldSet,
    private readonly node: NodeContext,
  ) {
    const waiting = node.parentNames.map((parent) => node.counter(`waiting_for_${parent}`));
    const context = {
      node,
      waiting,
      missing: node.parentNames.map((parent) => node.counter(`missing_${parent}`)),
      late: node.counter('late_points'),
      merger: new Merger(settings),
      maxWait: settings.maxWait,
      overflow: starvation(node),
      alarms: new Alarms(node.uptime),
    };
    this.waiting = waiting;
    this.narrowers = waiting.map(() => fieldFilter((name) => includesField(kept, name)));
    this.groups = node.perGroup(joinGroupState, (group) => this.recall(group, new JoinGroup(group, context)));
    this.families = node.perGroup(familyState, () => new Family(this.groups, context));
    const on = Names.of(settings.on);
    this.familyOf = memoize(
      ({ dimensions, tags, measurement }: Group) =>
        new Group(Dimensions.of(on, dimensions.byMeasurement), tags.pick(on), measurement),
    );
    node.keep(z.array(progress), {
      save: () => [...this.remembered.values()],
      restore: (entries) => {
        for (const entry of entries) this.remembered.set(entry.group.key, entry);
      },
    });
  }

  point(point: Point, side: number): void {
    const narrow = this.narrowers[side] as Narrower;
    this.batch(point.withFields(narrow(point.fields)).retain(), side);
  }

  batch(message: Message, side: number): void {
    const time = message.time.round(this.settings.tolerance);
    const { group } = message.series;
    if (this.settings.on.length === 0) {
      this.groups.get(group).receive(side, time, message);
    } else if (this.isCoarse(group)) this.family(group).addCoarse(side, time, message);
    else this.family(group).addFine(side, time, message);
    if (this.isOverfull()) this.relieve(group);
  }

  barrier(barrier: Barrier, side: number): void {
    const time = barrier.time.round(this.settings.tolerance);
    if (this.isCoarse(barrier.group)) this.family(barrier.group).addCoarse(side, time);
    else this.groups.get(barrier.group).advance(side, time);
    this.node.emitBarrier(barrier);
  }

  deletion(group: Group, side: number): void {
    this.leaveFamily(group);
    const heads = (this.groups.find(group) ?? this.remembered.get(group.key))?.heads.with(side, null);
    if (!this.settings.deleteAll && heads?.some((head) => head))
      this.remembered.set(group.key, { group, heads });
    else this.remembered.delete(group.key);
    this.trimRemembered();
    this.node.emitDeletion(group);
  }

  forget(group: Group): void {
    if (this.settings.on.length > 0) this.leaveFamily(group);
    this.remembered.delete(group.key);
  }

  finish(): void {
    this.groups.finish();
  }

  private isOverfull(): boolean {
    const most = this.node.limits.waiting;
    for (const { value } of this.waiting) if (value > most) return true;
    return false;
  }

  /** Only a group that has more than its share gives way, so that the healthy ones go on joining. */
  private relieve(group: Group): void {
    this.groups.find(group)?.shrinkTo(Math.ceil(this.node.limits.waiting / this.groups.size));
  }

  private leaveFamily(group: Group): void {
    const family = this.familyOf(group);
    if (this.families.find(family)?.removeMember(group)) this.families.delete(family);
  }

  /** A side that never deletes would leave an entry for every group there has ever been. */
  private trimRemembered(): void {
    if (this.remembered.size <= MOST_REMEMBERED) return;
    for (const key of [...this.remembered.keys()].slice(0, MOST_REMEMBERED / 2)) this.remembered.delete(key);
  }

  private recall(group: Group, sets: JoinGroup): JoinGroup {
    sets.heads = this.remembered.get(group.key)?.heads ?? sets.heads;
    this.remembered.delete(group.key);
    return sets;
  }

  private isCoarse(group: Group): boolean {
    const { on } = this.settings;
    return on.length > 0 && group.tags.size <= on.length;
  }

  private family(group: Group): Family {
    return this.families.get(this.familyOf(group));
  }
}
