import { defineShorthand, type Shorthand, type Step } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import type { Lambda } from '../../lambda/values.js';
import { type Duration, formatGoDuration, SECOND } from '../../model/duration.js';
import type { Position } from '../../text/script-error.js';
import type { Expression } from '../../tick/syntax.js';
import { deadmanRate } from './deadman-rate.js';
import { EMITTED } from './stats.js';

export interface DeadmanOptions {
  /** The alert's id. Its first `NODE_NAME` becomes the name of the watched node. */
  readonly id: string;
  /** The alert's message. Its first `INTERVAL` becomes the interval. */
  readonly message: string;
  /** Whether the source of every stream task gets a deadman, with this threshold and interval. */
  readonly global: boolean;
  readonly threshold: number;
  readonly interval: Duration;
}

export const DEADMAN_DEFAULTS: DeadmanOptions = {
  id: "{{ .Group }}:NODE_NAME for task '{{ .TaskName }}'",
  message:
    '{{ .ID }} is {{ if eq .Level "OK" }}alive{{ else }}dead{{ end }}: {{ index .Fields "emitted" | printf "%0.3f" }} points/INTERVAL.',
  global: false,
  threshold: 0,
  interval: 10 * SECOND,
};

export function deadman({ id, message }: DeadmanOptions): Shorthand {
  return defineShorthand({
    name: 'deadman',
    doc: 'An alert, with all its properties, that is critical for each group in which the node before it sends too few points. The field `emitted` holds the points per interval. Groups are remembered over a restart, and an interval in which the server was down is not judged. Until the first point comes there is only the group `nil`, whose alert, as in Kapacitor, points with tags never end: `kapacitor forget TASK nil` does.',
    args: {
      threshold: t.float('Critical at this many points per interval, or fewer.'),
      interval: t.interval('How often to count.'),
      conditions: t.condition('Must all hold as well, such as `hour("time") >= 8`.').many(),
    },
    ownNodes: [deadmanRate],
    example: {
      script: `stream|from().groupBy('host')|deadman(0.0, 10s).id('{{ index .Tags "host" }}').stateChangesOnly()`,
      input: ['cpu,host=a idle=90 1', 'cpu,host=a idle=80 11', 'wait 20s'],
      output: ['ALERT a is dead: 0.000 points/10s.', 'stats,host=a emitted=0 30'],
    },
    expand({ threshold, interval, conditions }, parentName, at) {
      const every = { type: 'duration', value: interval } as const;
      const isDead = { type: 'lambda', value: deadCondition(threshold, conditions, at) } as const;
      return [
        { operator: '|', name: 'stats', args: [every] },
        { operator: '.', name: 'align' },
        { operator: '|', name: deadmanRate.name, args: [every] },
        { operator: '|', name: 'alert' },
        { operator: '.', name: 'crit', args: [isDead] },
        textProperty('id', id.replace('NODE_NAME', parentName)),
        textProperty('message', message.replace('INTERVAL', formatGoDuration(interval))),
      ];
    },
  });
}

/** What the options add to the source of every stream task. */
export function globalDeadman({ global, threshold, interval }: DeadmanOptions): Step[] {
  const args = [
    { type: 'float', value: threshold },
    { type: 'duration', value: interval },
  ] as const;
  return global ? [{ operator: '|', name: 'deadman', args }] : [];
}

function textProperty(name: string, value: string): Step {
  return { operator: '.', name, args: [{ type: 'string', value }] };
}

function deadCondition(threshold: number, conditions: readonly Lambda[], at: Position): Lambda {
  let body: Expression = {
    kind: 'binary',
    operator: '<=',
    left: { kind: 'reference', name: EMITTED, at },
    right: { kind: 'float', value: threshold, at },
    at,
  };
  for (const { body: right } of conditions) body = { kind: 'binary', operator: 'AND', left: body, right, at };
  return { body };
}
