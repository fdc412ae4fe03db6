// What a host gives the engine: its time, its log and its I/O.

import type { Inhibitions } from '../alert/inhibitions.js';
import type { AlertService } from '../alert/service.js';
import type { Clock } from '../clock.js';
import type { Point } from '../model/point.js';
import type { ExternalServices } from '../nodes/external/services.js';
import type { HttpService } from '../nodes/outputs/http-service.js';
import type { InfluxService } from '../nodes/outputs/influx-service.js';
import type { FunctionService } from '../v01/function-service.js';

export type LogLevel = 'debug' | 'info' | 'warn' | 'error';
export type LogFields = Readonly<Record<string, unknown>>;

/** A task whose nodes need a service that is absent does not start. */
export interface Services extends ExternalServices {
  readonly alerts?: AlertService;
  readonly functions?: FunctionService;
  readonly http?: HttpService;
  readonly influx?: InfluxService;
  /** The engine provides the rest itself. */
  readonly inhibitions?: Inhibitions;
  readonly loopback?: (point: Point) => void;
}

export interface Host {
  readonly clock: Clock;
  readonly services: Services;
  log(level: LogLevel, message: string, fields: LogFields): void;
  /** In a replay's engine, query nodes ask nothing and check nothing: they send what `RunningTask.feed` brings. */
  readonly isReplay?: boolean;
  /** True while the host runs the journal through the tasks again. Each node's `downtime` is called when that ends. */
  readonly isRecovering?: () => boolean;
  /** Milliseconds on a steady clock, for timing nodes. It never affects an output. */
  readonly stopwatch?: () => number;
}
