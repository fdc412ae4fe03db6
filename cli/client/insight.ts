import { z } from 'zod/v3';
import { type Connection, path } from './connection.js';
import { byName, count, listOf, loose, text } from './lenient.js';
import type { TaskInput } from './requests.js';

const event = loose({
  time: text,
  id: text,
  level: z.enum(['OK', 'INFO', 'WARNING', 'CRITICAL']),
  message: text,
});
const range = loose({ start: text, stop: text });
const version = loose({
  events: listOf(event),
  points: count,
  warning: z.string().optional(),
  total: count,
  levels: byName(count),
  errors: listOf(loose({ node: text, count, message: text })),
});
const changes = loose({
  added: listOf(event),
  removed: listOf(event),
  moved: listOf(loose({ old: event, new: event })),
  unchanged: count,
  until: z.string().optional(),
});
const backtest = loose({
  asked: range,
  covered: range.nullable(),
  old: version.optional(),
  new: version.optional(),
  changes: changes.optional(),
});
const finding = loose({
  rule: text,
  severity: text,
  node: z.string().optional(),
  message: text,
  advice: text,
});
const unreadWrites = loose({
  points: count,
  'unread-points': count,
  unread: listOf(
    loose({ db: text, rp: text, measurement: text, points: count, hint: z.string().optional() }),
  ),
});

export type Backtest = z.infer<typeof backtest>;
export type Finding = z.infer<typeof finding>;
export type UnreadWrites = z.infer<typeof unreadWrites>;

export interface BacktestInput extends Pick<TaskInput, 'script' | 'vars' | 'dbrps'> {
  readonly task?: string | undefined;
  /** Such as `6h`. */
  readonly past: string;
}

/** Kapacitor has none of this. */
export interface Insight {
  /** Waits as long as it takes. */
  backtest(input: BacktestInput): Promise<Backtest>;
  /** Why the task is quiet. */
  diagnose(task: string): Promise<Finding[]>;
  unreadWrites(): Promise<UnreadWrites>;
}

export function insight(http: Connection): Insight {
  return {
    backtest: (body) => http.ask('POST', '/backtests', backtest, { body, timeout: 0 }),
    diagnose: async (task) => http.list(path`/doctor/${task}`, 'findings', finding),
    unreadWrites: () => http.ask('GET', '/doctor', unreadWrites),
  };
}
