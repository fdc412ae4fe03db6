import { expect, test } from 'vitest';
import { createCatalog } from '../../../pipeline/catalog.js';
import { taskVars } from '../../../pipeline/graph/task-vars.js';
import { lint } from '../../../pipeline/lint/lint.js';
import { VirtualClock } from '../../../pipeline/virtual-clock.js';

const catalog = createCatalog();
const findings = (script: string, options = {}) =>
  lint(script, { catalog, clock: new VirtualClock(), ...options });
const rules = (script: string, options = {}) => findings(script, options).map(({ rule }) => rule);

const HOSTS = "stream|from().groupBy('host')";
const WINDOW = `${HOSTS}|window().period(1m).every(1m)`;
const QUERY = `batch|query('SELECT mean(idle) FROM "db"."rp".cpu').period(1m)`;
const joined = (other: string) => `var b = ${other}\n${HOSTS}|join(b).as('a', 'b')`;

test.each([
  ['quotes', `${HOSTS}|where(lambda: 'host' == 'a')`, 'write "host"'],
  ['quotes', `${HOSTS}|where(lambda: 'host' =~ /a/)`, 'write "host"'],
  ['quotes', `stream|from().where(lambda: "host" == "web")`, "write 'web'"],
  ['quotes', `stream|from().where(lambda: "state" != "Running")`, "write 'Running'"],
  ['script', `${HOSTS}|where(lambda: 'idle' > 5)`, '"idle"'],
  ['script', `${HOSTS}|windo()`, '|window'],
  ['dropped-field', `${WINDOW}|mean('idle')|where(lambda: "idle" < 5)`, ".as('idle')"],
  ['dropped-field', `${WINDOW}|mean('idle')|where(lambda: "state" == 'up')`, 'read "mean"'],
  ['dropped-field', `${WINDOW}|max('idle')|where(lambda: "idle" < 5)`, 'read "max"'],
  ['dropped-field', `${HOSTS}|eval(lambda: "a" * 2).as('b')|where(lambda: "a" > "b")`, '.keep()'],
  ['dropped-field', `${HOSTS}|eval(lambda: 1).as('b').keep('b')|derivative('a')`, '.keep()'],
  ['dropped-field', `${HOSTS}|delete().field('a')|where(lambda: "a")`, 'further down'],
  [
    'dropped-field',
    `${WINDOW}|sum('a')|alert().crit(lambda: TRUE).message('{{ index .Fields "a" }}').topic('t')`,
    'read "sum"',
  ],
  ['dropped-field', `${joined(HOSTS)}|where(lambda: "v" > 1)`, '"a.v" or "b.v"'],
  ['dropped-field', `${joined(`${WINDOW}|sum('v')`)}|where(lambda: "b.v" > 1)`, 'read "b.sum"'],
  ['dropped-field', `${QUERY}.every(1m)|where(lambda: "idle" < 5)`, 'read "mean"'],
  ['tag-as-number', `${HOSTS}|where(lambda: "host" == 1)`, 'int("host")'],
  ['tag-as-number', `stream|from().where(lambda: "code" >= 500).groupBy('code')`, 'int("code")'],
  ['join-grouping', joined('stream|from()'), '.on()'],
  ['join-grouping', joined("stream|from().groupBy('host', 'dc')"), '.on()'],
  ['shared-id', `${HOSTS}|alert().crit(lambda: TRUE).id('{{ .Name }}').topic('t')`, '"host"'],
  [
    'shared-id',
    `stream|from().groupBy('a', 'b')|alert().crit(lambda: TRUE).id('{{ .Tags.a }}').topic('t')`,
    '"b"',
  ],
  ['shared-id', `stream|from().groupBy(*)|deadman(0.0, 1m).id('dead').topic('t')`, '.Group'],
  ['no-receiver', `${HOSTS}|alert().crit(lambda: TRUE)`, '.topic('],
  ['no-condition', `${HOSTS}|alert().topic('t')`, '.crit()'],
  ['quotes', `${HOSTS}|where(lambda: "usage" > '90')`, 'write 90 without quotes'],
  ['quotes', `${HOSTS}|where(lambda: '1.5' <= "host")`, 'float("host")'],
  ['dropped-field', `${WINDOW}|mean('v')|where(lambda: "v" < 5)`, 'read "mean"'],
  ['bad-query', QUERY, '.every()'],
])('%s: %s', (rule, script, fix) => {
  expect(findings(script)).toMatchObject([{ rule, fix: expect.stringContaining(fix) }]);
});

test.each([
  `var mode = 'on'\n${HOSTS}|where(lambda: mode == 'on')`,
  `${HOSTS}|where(lambda: "used" == "total")`,
  `${HOSTS}|where(lambda: "code" == '500' AND "host" > 'm')`,
  `${WINDOW}|mean('idle').as('idle')|where(lambda: "idle" < 5 AND "host" == 'a')`,
  `${WINDOW}|max('idle')|where(lambda: "user" < 5)`,
  `${HOSTS}|eval(lambda: "a" * 2).as('b').keep()|where(lambda: "a" > 1)`,
  `${HOSTS}|eval(lambda: 1).as('b')|where(lambda: "dc" == 'eu')`,
  `${WINDOW}|sum('a')|eval(lambda: "sum" * 2, lambda: "x" + 1).as('x', 'y')`,
  `${WINDOW}|sum('a')|default().field('a', 0)|where(lambda: "a" > 1)`,
  `${HOSTS}|where(lambda: int("host") > 1)`,
  `${joined("stream|from().groupBy('host', 'dc')")}.on('host')`,
  `${joined(HOSTS)}|where(lambda: "a.v" > "b.v" AND "host" == 'x')`,
  `${HOSTS}|alert().crit(lambda: TRUE).id('{{ range .Tags }}{{ . }}{{ end }}').topic('t')`,
  `${HOSTS}.where(lambda: "host" == 'a')|alert().crit(lambda: TRUE).id('a').topic('t')`,
  `${HOSTS}|alert().crit(lambda: TRUE)|httpOut('open')`,
  `${HOSTS}|deadman(0.0, 1m).topic('t')`,
  `${QUERY}.every(1m)|where(lambda: "mean" < 5)`,
  `var field string\nvar isBad lambda\nvar topic string\n${WINDOW}|mean(field)|alert().crit(isBad).topic(topic)`,
  `stream.from('cpu').where('host', '=', 'a').window().period(10s).every(10s).httpOut('a')`,
  `${HOSTS}\n// lint-ignore no-receiver\n|alert().crit(lambda: TRUE)`,
])('nothing is wrong with %s', (script) => {
  expect(findings(script)).toEqual([]);
});

test('a finding points at the name, and names the node that lost it', () => {
  expect(findings(`${WINDOW}\n|mean('idle')\n|where(lambda: "idle" < 5)`)).toMatchObject([
    { severity: 'warning', line: 3, column: 16, message: expect.stringContaining('mean() at line 2') },
  ]);
});

test('vars and dbrps let it see more', () => {
  const template = `var id string\n${HOSTS}|alert().crit(lambda: TRUE).id(id).topic('t')`;
  expect(rules(template, { vars: taskVars.parse({ id: { type: 'string', value: 'x' } }) })).toEqual([
    'shared-id',
  ]);
  expect(rules(`${QUERY}.every(1m)`, { dbrps: [{ db: 'other', rp: 'rp' }] })).toEqual(['bad-query']);
});

test('an unknown function is an error only where the catalog is complete', () => {
  const script = `${WINDOW}@outliers().field('a').scale(1.5)|window().period(1h).every(1h)`;
  expect(rules(script)).toEqual(['script']);
  expect(rules(script, { assumesFunctions: true })).toEqual([]);
  expect(rules(`${script}|alert().crit(lambda: TRUE)`, { assumesFunctions: true })).toEqual(['no-receiver']);
});

test.each([
  ['stream|from().measurement("cpu")', "write 'cpu'"],
  ['stream|from().where("up")', 'write lambda: "up"'],
])('double quotes outside a lambda get the one fix that fits: %s', (script, fix) => {
  expect(findings(script)).toMatchObject([{ rule: 'script', fix }]);
});
