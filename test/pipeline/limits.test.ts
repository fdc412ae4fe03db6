import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createCatalog } from '../../pipeline/catalog.js';
import { regexSize } from '../../pipeline/lambda/regex-size.js';
import { DEFAULT_LIMITS, type Limits, seeSetting } from '../../pipeline/limits.js';
import { LineReader } from '../../pipeline/line-protocol/reader.js';
import { SeriesTable } from '../../pipeline/line-protocol/series-table.js';
import { Time } from '../../pipeline/model/time.js';
import { Template } from '../../pipeline/template/template.js';
import { excessInJson } from '../../pipeline/text/json-extent.js';
import { loadConfig } from '../../server/config/load.js';
import { limitsSection } from '../../server/config/sections/limits.js';
import { groupLimitsOf, groupsSection } from '../../server/operations/groups-section.js';
import { compile, Rig } from '../support/rig.js';

const nested = (levels: number, inner: string) => `${'('.repeat(levels)}${inner}${')'.repeat(levels)}`;
const compileWith = (limits: Partial<Limits>, script: string, vars = {}) =>
  compile(script, { catalog: createCatalog({ limits }), vars });
const FROM = 'stream|from()';

test.each<[keyof Limits, number, string, object?]>([
  ['scriptSize', 19, `${FROM} // é`],
  ['scriptSize', 200, `var a = /a{100}/ var b = /b{100}/ ${FROM}`],
  ['scriptSize', 100, `var a lambda ${FROM}`, { a: { type: 'lambda', value: 'TRUE'.padEnd(100) } }],
  ['nesting', 12, `${FROM}|where(lambda: ${nested(11, 'TRUE')})`],
  ['nesting', 12, `var a lambda ${FROM}`, { a: { type: 'lambda', value: nested(12, 'TRUE') } }],
  ['nesting', 12, `${FROM}|alert().message('{{ ${nested(12, '1')} }}')`],
  ['nesting', 12, `stream.from('m').where("${nested(12, 'a = 1')}")`],
  ['regexSize', 3, `stream.from('m').where("a", "=~", "abc")`],
  ['nodes', 3, `${FROM}|log()`],
  ['regexSize', 40, `var a = /(ab){10}/ ${FROM}`],
  ['regexSize', 3, `var a regex ${FROM}`, { a: { type: 'regex', value: 'abc' } }],
])('%s = %i just allows %s', (limit, value, script, vars) => {
  expect(compileWith({ [limit]: value }, script, vars).type).toBe('stream');
  expect(() => compileWith({ [limit]: value - 1 }, script, vars)).toThrow(seeSetting(limit));
});

test('a chain as long as is allowed fits the stack', async () => {
  const script = FROM + '|alert().crit(lambda: TRUE)'.repeat(248);
  expect(() => compile(`${script}|log()`)).toThrow('at most 250 nodes may follow one another');
  const rig = await Rig.start(script);
  await rig.play('m v=1 1');
  expect([rig.output.at(-1), rig.logs]).toEqual(['m v=1 1', []]);
});

test('vars cannot multiply a text without bound', () => {
  const doublings = Array.from({ length: 20 }, (_, index) => `var a${index + 1} = a${index} + a${index}`);
  expect(() => compile(`var a0 = 'aaaa' ${doublings.join(' ')} ${FROM}`)).toThrow('with its vars filled in');
});

test('a node has a bounded number of properties', () => {
  expect(() => compile(`${FROM}|default()${".tag('a', 'b')".repeat(1001)}`)).toThrow(
    'at most 1000 properties',
  );
});

test.each([
  ['abc', 3],
  ['a{2,50}', 50],
  ['(a{10}b){10}', 130],
  ['[({]{100}', 103],
  ['\\(a\\){100}', 104],
  ['\\pL+', 104],
])('the regex %s has the size %i', (pattern, size) => {
  expect(regexSize(pattern)).toBe(size);
});

test.each<[keyof Limits, number, string]>([
  ['templateOutput', 6, '{{ range 3 }}é{{ end }}'],
  ['templateOutput', 50, '{{ len (printf "%50s" "") }}'],
  ['templateSteps', 103, '{{ range 100 }}{{ end }}'],
])('%s = %i just renders %s', (limit, value, source) => {
  const render = (most: number) => Template.text(source, { ...DEFAULT_LIMITS, [limit]: most }).render(null);
  expect(render(value)).toBeTypeOf('string');
  expect(() => render(value - 1)).toThrow(seeSetting(limit));
});

test.each([
  ['{{ .Tag.host }}', true],
  ['{{ index .Tag "host" | printf "%s" }}', true],
  ['{{ if (.Tag).host }}{{ end }}', true],
  ['{{ .Tags.Tag }}', false],
  ['{{ with .Tags }}{{ .host }}{{ end }}', false],
  ['{{ or .Tags .Tag }}', false],
])('whether %s always reads an unknown member: %s', (source, isRefused) => {
  const check = expect(() => Template.text(source).checkMembers(['Tags']));
  if (isRefused) check.toThrow('there is no .Tag; did you mean .Tags?');
  else check.not.toThrow();
});

test.each([
  ['a known shape', 'm s="a"\nm s="abcdefghijklmno"\nm s="abcdefghijklmn"'],
  ['a new shape', 'm s="a"\nm a=1,b=1,c=1,d=1,e=1\nm s="b"'],
  ['a string of several lines', 'm s="a"\nm s="abcdefg\nm v=1,a="\nm s="b"'],
])('a long line of %s costs only itself', (_, text) => {
  const options = { database: 'd', retentionPolicy: 'r', precision: 's', now: Time.EPOCH } as const;
  const reader = new LineReader(Buffer.from(text), options, new SeriesTable(), 20);
  reader.read(10, () => {});
  expect([reader.pointCount, reader.badLineCount]).toEqual([2, 1]);
  expect(reader.describeBadLines()).toMatch(
    /line 2: it has 2\d bytes, and the limit is 20; see max-line-length/,
  );
});

test('brackets and commas in the strings of JSON do not count', () => {
  expect(excessInJson('[["\\"[[,,", "\\\\"], []]', 2, 5)).toBeUndefined();
  expect(excessInJson('["\\\\", [[]]]', 2)).toMatchObject({ offset: 8 });
});

test('every setting of [groups] is in the manual', () => {
  const page = readFileSync('docs/memory.md', 'utf8');
  expect(Object.keys(groupsSection.element.shape).filter((setting) => !page.includes(setting))).toEqual([]);
});

test('every limit is a setting, and every setting is in the manual', () => {
  const settings = Object.keys(limitsSection.element.shape);
  const ofGroups = groupLimitsOf(loadConfig('', {}).config);
  const named = Object.keys(DEFAULT_LIMITS)
    .filter((limit) => !(limit in ofGroups))
    .map((limit) => seeSetting(limit as keyof Limits).split(' ')[2]);
  expect(settings).toEqual(expect.arrayContaining(named));
  const page = readFileSync('docs/limits.md', 'utf8');
  expect(settings.filter((setting) => !page.includes(`| \`${setting}\``))).toEqual([]);
});
