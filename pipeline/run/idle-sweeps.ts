import type { Duration } from '../model/duration.js';
import { saved } from '../model/saved.js';
import type { Time } from '../model/time.js';
import { type Alarm, Alarms, type Sleeper } from '../nodes/timed/alarms.js';
import type { NodeRunner } from './node-runner.js';

/** A group that more sweeps than this have found idle has been so for the whole expiry. */
export const SWEEPS_PER_EXPIRY = 4;

/** Calls `sweep` at even steps of a node's uptime, in the same rhythm after a restore. */
export class IdleSweeps implements Sleeper {
  private readonly interval: number;
  private readonly alarm: Alarm;

  /** With an expiry of 0 it never does. */
  constructor(
    expiry: Duration,
    private readonly node: NodeRunner,
    private readonly sweep: () => void,
  ) {
    this.interval = Math.ceil(Number(expiry) / SWEEPS_PER_EXPIRY);
    this.alarm = new Alarms(node.uptime).create(this);
    this.waitAtMost(this.interval);
    node.state.keepIfSet(saved.int, {
      save: () => (this.interval > 0 ? this.alarm.remaining : undefined),
      restore: (remaining) => this.waitAtMost(remaining ?? this.interval),
    });
  }

  wake(due: Time): void {
    this.alarm.setIn(this.interval);
    // This comes after the other nodes' alarms of the same time, in whichever order they were set.
    this.node.uptime.at(due, this.sweep);
  }

  private waitAtMost(wait: Duration): void {
    if (this.interval > 0) this.alarm.setIn(Math.min(Number(wait), this.interval));
  }
}
