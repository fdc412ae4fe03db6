import { z } from 'zod';
import { Batch, type Message } from '../model/batch.js';
import type { Point } from '../model/point.js';
import { saved } from '../model/saved.js';
import type { Group, Series } from '../model/series.js';
import { Time } from '../model/time.js';
import type { GroupOperator, Saves } from '../run/operator.js';
import type { Announcer } from './announcer.js';
import type { AlertState } from './event.js';
import { FlapDetector, flappingState } from './flapping.js';
import type { Judge } from './judge.js';
import { LEVELS, levelOf, OK, type Rank, rankOf } from './level.js';
import type { AlertSettings } from './settings.js';

export const groupAlertState = z.object({
  hasBegun: z.boolean(),
  level: z.enum(LEVELS),
  announced: z.enum(LEVELS),
  leftOkAt: saved.time,
  lastEventAt: saved.time,
  flapping: flappingState.optional(),
  open: saved.series.optional(),
});
type State = z.infer<typeof groupAlertState>;

/** One group's level, and the rules for when that is worth an event. */
export class GroupAlert implements GroupOperator, Saves<State> {
  /** Several objects may stand for its group. Only the one with this serial may be listed as resting. */
  restsAs: number;
  private hasBegun = false;
  private rank = OK;
  /** The level of the last event. Flapping can keep it from being the present one. */
  private announced = OK;
  private leftOkAt = Time.ZERO;
  private lastEventAt = Time.ZERO;
  /** The series of the last event that the topics got, unless that was OK. */
  private open: Series | undefined = undefined;
  private readonly flaps: FlapDetector | undefined;

  constructor(
    private readonly group: Group,
    private readonly settings: AlertSettings,
    private readonly judge: Judge,
    private readonly announcer: Announcer,
  ) {
    this.restsAs = group.serial;
    this.flaps = settings.flapping && new FlapDetector(settings.flapping, settings.history);
  }

  /** A point that is OK would change nothing. */
  get isCalm(): boolean {
    return this.hasBegun && this.rank === OK && this.announced === OK && !this.flaps;
  }

  /** An alert that was open before the task started, and so is `stored`, goes on from its level. */
  begin(series: Series, stored: AlertState | undefined): void {
    this.hasBegun = true;
    this.open = stored && series;
    if (!stored) return;
    this.setRank(rankOf(stored.level));
    this.flaps?.add(this.rank);
    this.announced = this.rank;
    this.leftOkAt = stored.time.minus(stored.duration);
    this.lastEventAt = stored.time;
  }

  /** `rank` is the point's, if it has been judged already. */
  take(point: Point, rank: Rank | undefined): void {
    if (!this.hasBegun) this.resume(point.series);
    this.update(point, point, rank ?? this.judge.point(point, this.rank), point.time);
  }

  batch(batch: Batch): void {
    if (!this.hasBegun) this.resume(batch.series);
    const verdict = this.judge.batch(batch, this.rank);
    if (!verdict) return;
    const { rank, deciding } = verdict;
    this.update(batch, deciding, rank, rank === OK || this.settings.all ? batch.time : deciding.time);
  }

  /** Without recoveries, a topic's level says nothing of the present. */
  doubt(): void {
    if (!this.settings.noRecoveries) this.beginAnew();
  }

  /** Has the next message go on from the level that the topics know. */
  beginAnew(): void {
    this.hasBegun = false;
    this.announced = OK;
    this.setRank(OK);
  }

  /** An earlier run of the task has left this alert open. If its group never comes again, it can still be closed. */
  inherit(series: Series, { time, duration }: AlertState): void {
    this.open = series;
    this.leftOkAt = time.minus(duration);
    this.lastEventAt = time;
  }

  close(reason: string): void {
    const { open, announcer } = this;
    // Another group may have taken over the id of an inherited alert.
    const isOwn = open && (this.hasBegun || announcer.storedState(open)?.time.equals(this.lastEventAt));
    if (isOwn) announcer.close(open, this.leftOkAt, reason);
  }

  release(): void {
    this.setRank(OK);
  }

  save(): State {
    const { hasBegun, leftOkAt, lastEventAt, open } = this;
    const [level, announced] = [levelOf(this.rank), levelOf(this.announced)];
    return { hasBegun, level, announced, leftOkAt, lastEventAt, open, flapping: this.flaps?.save() };
  }

  restore(state: State): void {
    this.hasBegun = state.hasBegun;
    this.setRank(rankOf(state.level));
    this.announced = rankOf(state.announced);
    this.leftOkAt = state.leftOkAt;
    this.lastEventAt = state.lastEventAt;
    this.open = state.open;
    if (state.flapping) this.flaps?.restore(state.flapping);
  }

  private resume(series: Series): void {
    this.begin(series, this.announcer.storedState(series));
  }

  private update(message: Message, deciding: Point, rank: Rank, time: Time): void {
    const previous = this.rank;
    if (previous === OK && rank !== OK) this.leftOkAt = time;
    this.setRank(rank);
    const wasFlapping = this.flaps?.isFlapping ?? false;
    this.flaps?.add(rank);
    const isBatchRecovery = rank === OK && previous !== OK && message instanceof Batch;
    if (this.flaps?.isFlapping && !isBatchRecovery) return;
    const isNews = rank !== previous || (wasFlapping && rank !== this.announced);
    if (!isNews && (rank === OK || !this.isRepeatDue(time))) return;

    const previousLevel = levelOf(this.announced);
    this.announced = rank;
    this.lastEventAt = time;
    if (rank === OK && this.settings.noRecoveries) return;
    const facts = {
      fields: deciding.fields,
      level: levelOf(rank),
      time,
      duration: time.since(this.leftOkAt),
    };
    const isCollected = this.announcer.announce(message, facts, previousLevel);
    if (isCollected) this.open = rank === OK ? undefined : message.series;
  }

  private isRepeatDue(time: Time): boolean {
    const interval = this.announcer.repeatInterval;
    return interval === undefined || (interval > 0 && time.since(this.lastEventAt) >= interval);
  }

  private setRank(rank: Rank): void {
    if ((rank === OK) !== (this.rank === OK)) this.announcer.setInhibiting(this.group, rank !== OK);
    this.rank = rank;
  }
}
