const from = (measurement: string, groupBy = `'host'`) =>
  `stream|from().measurement('${measurement}').groupBy(${groupBy})`;
const [cpu, mem] = [from('cpu'), from('mem')];

/** Chains that between them use every node with state. The timers are too long to fire. */
export const STATEFUL_CHAINS = {
  timeWindow: `${cpu}|window().period(7s).every(3s).maxWait(1h)|mean('v')`,
  countWindow: `${cpu}|window().periodCount(5).everyCount(2)|groupBy('dc')|sum('v')`,
  join: `var m = ${mem}\n${cpu}|join(m).as('c', 'm').fill(0.0)`,
  joinOn: `var m = ${from('mem', `'dc'`)}|max('v').as('v')\n${from('cpu', `'dc', 'host'`)}|join(m).as('c', 'm').on('dc')`,
  union: `var m = ${mem}\n${cpu}|union(m)|cumulativeSum('v')`,
  lambdas: `${cpu}|eval(lambda: sigma("v"), lambda: count(), lambda: spread("v")).as('s', 'n', 'r')|sample(3)`,
  tracking: `${cpu}|stateDuration(lambda: "v" > 30)|stateCount(lambda: "v" > 30)|changeDetect('state_count')`,
  differences: `${cpu}|derivative('v')|difference('v').as('v')|movingAverage('v', 4).as('v')|sample(2s)`,
  elapsed: `${mem}|reorder(1h).maxPoints(3)|barrier().idle(1h)|elapsed('v', 1s)`,
  flatten: `${from('cpu', `'dc'`)}|flatten().on('host')`,
  combine: `${from('cpu', `'dc'`)}|combine(lambda: TRUE, lambda: TRUE).as('x', 'y')`,
  looped: `stream|from().measurement('looped').groupBy('host')|cumulativeSum('v')|httpOut('out')`,
};

/** Alerts whose own state decides what is raised, and a task that feeds another. */
export const OTHER_SCRIPTS = {
  flapping: (post: string) =>
    `${cpu}|alert().id('flapping {{ .Group }}').warn(lambda: "v" > 50).crit(lambda: "v" > 80).critReset(lambda: "v" < 60).flapping(0.3, 0.6).history(6).stateChangesOnly(5s).inhibit('minor', 'host')${post}`,
  inhibited: (post: string) =>
    `${mem}|alert().id('inhibited {{ .Group }}').category('minor').crit(lambda: "v" > 40).stateChangesOnly()${post}`,
  deadman: (post: string) => `${cpu}|deadman(0.0, 1h)${post}`,
  feeder: () =>
    `${mem}|derivative('v')|kapacitorLoopback().database('loop').retentionPolicy('autogen').measurement('looped')`,
};
