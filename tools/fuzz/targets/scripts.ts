// The languages that users write.
import assert from 'node:assert/strict';
import { createCatalog } from '../../../pipeline/catalog.js';
import { PointError } from '../../../pipeline/errors.js';
import { compileScript, compileTemplate } from '../../../pipeline/graph/compile.js';
import { Scope } from '../../../pipeline/graph/scope.js';
import { CompiledLambda } from '../../../pipeline/lambda/compile.js';
import { LambdaError } from '../../../pipeline/lambda/lambda-error.js';
import { resolveLambda } from '../../../pipeline/lambda/resolve.js';
import {
  formatDuration,
  formatGoDuration,
  parseDuration,
  parseGoDuration,
} from '../../../pipeline/model/duration.js';
import type { Point } from '../../../pipeline/model/point.js';
import { Time } from '../../../pipeline/model/time.js';
import { formatSelect, parseSelect } from '../../../pipeline/nodes/batch/select.js';
import { Template, TemplateError } from '../../../pipeline/template/template.js';
import { DurationValue, fieldsValue, Struct, tagsValue } from '../../../pipeline/template/values.js';
import { toJson } from '../../../pipeline/text/json.js';
import { ScriptError } from '../../../pipeline/text/script-error.js';
import { formatProgram, formatScript } from '../../../pipeline/tick/formatter.js';
import { parseLambdaBody } from '../../../pipeline/tick/parser.js';
import { parseAnyDialect } from '../../../pipeline/v01/translate.js';
import { handlers } from '../../../server/handlers/list.js';
import { syntaxOf } from '../../../server/handlers/syntax.js';
import { isPlainError, type Target } from '../target.js';
import { mustWork, pointsIn } from './checks.js';

const catalog = createCatalog({ handlers: handlers.map(syntaxOf) });
const clock = { now: (): Time => Time.EPOCH };
const point = pointsIn(
  Buffer.from('cpu,host=a<b v=1.5,n=7i,s="a,b é",ok=true 1700000000000000000'),
)[0] as Point;
const isScriptError = (error: unknown): boolean => error instanceof ScriptError;
const withoutSpace = (text: string): string => text.replace(/\s/g, '');

/** The graph, without what only says how the script was laid out. */
function meaningOf(script: string): string {
  const layout = ['at', 'spelling', 'parenthesized', 'comments', 'closingComments'];
  const graph: unknown = JSON.parse(toJson(compileScript(script, { catalog, clock })));
  return JSON.stringify(graph, (key, value: unknown) => (layout.includes(key) ? undefined : value));
}

export const tickscript: Target = {
  name: 'tickscript',
  seeds: () => [
    ...[...catalog.nodes.values(), ...catalog.shorthands.values()].map(({ example }) => example.script),
    `dbrp "db"."rp"\n// Why.\nvar most = 2.0 * -(3.0 + 1.0) var by = ['a', 'b'] var high = lambda: "v" > 1 AND "h" =~ /a\\/b/` +
      `\nstream // One.\n|from().groupBy(by)|alert().crit(lambda: !high).message('''{{ .ID }}''').slack()`,
  ],
  run(input) {
    const script = input.toString();
    const formatted = formatScript(script);
    // Where lines break follows from where they did, so a chain within an argument may move once more.
    assert.equal(withoutSpace(mustWork(() => formatScript(formatted))), withoutSpace(formatted));
    compileTemplate(script, { catalog, clock });
    const meaning = meaningOf(script);
    assert.equal(
      mustWork(() => meaningOf(formatted)),
      meaning,
    );
  },
  isRefusal: isScriptError,
};

export const v01: Target = {
  name: 'v0.1',
  seeds: () => [
    `stream.from('cpu').where("host = 'a' and (idle < 10 or n <> 2.5)").window().period(10s).every(5s).httpOut('x')`,
    `var w = stream.from('cpu').where("host", "=~", "^a").groupBy('dc').window().period(1m).every(1m)\n` +
      `w.mapReduce(influxql.mean('idle')).alert().crit("mean < 30").post('http://localhost/') // Why.`,
    `batch.query('SELECT mean(v) FROM "db"."rp".cpu').period(15m).every(1m).groupBy(time(1h), 'dc')`,
  ],
  run(input) {
    meaningOf(input.toString());
    const translated = formatProgram(parseAnyDialect(input.toString(), catalog));
    mustWork(() => meaningOf(translated));
  },
  isRefusal: isScriptError,
};

export const lambdas: Target = {
  name: 'lambdas',
  seeds: () => [
    `"v" > 1.0 AND ("host" =~ /^(a|b){1,3}[^x]\\pL*$/ OR !"ok") AND "n" % 2 == -1`,
    `if(isPresent("x"), 1.0, sigma("v") + pow(float("n"), 2.0) / spread("v") - jn(2, "v"))`,
    `strSubstring(regexReplace(/(\\w),/, strToUpper("s"), '$1'), 0, strIndex("s", 'b')) + string(1h / 7)`,
    `hour("time") * count() + int('12') - int(duration("n", 1s) / 1ms) + unixNano(now())`,
    `strReplace(humanBytes("n"), 'B', strTrim("s", 'a'), 2) != string(bool(1))`,
  ],
  run(input) {
    const lambda = resolveLambda(parseLambdaBody(input.toString()), new Scope(new Map()).lookup);
    const compiled = new CompiledLambda(lambda, clock);
    compiled.evaluate(point, compiled.newState());
  },
  isRefusal: (error) => error instanceof ScriptError || error instanceof LambdaError,
};

const templateData = new Struct({
  Name: point.series.name,
  Tags: tagsValue(point.series.tags),
  Fields: fieldsValue(point.fields),
  Time: point.time,
  Duration: new DurationValue(3_723_400_000_000),
});

export const templates: Target = {
  name: 'templates',
  seeds: () => [
    '{{ range $k, $v := .Fields }}{{ if eq $k "v" }}{{ printf "%+08.2f %[1]v %5.3e %q %x" $v 1.5 $k 7 }}{{ else }}{{ continue }}{{ end }}{{ end }}',
    '{{ define "t" }}{{ ((.Add 1e9).In "Europe/Berlin").Format "Jan _2 15:04:05.000 MST" }}{{ end }}{{ template "t" .Time -}} {{/* c */}}',
    '<a href="/{{ .Name }}?q={{ slice .Fields.s 1 3 | urlquery }}" style="a: url({{ index .Tags "host" }})" b={{ len .Tags }}>',
    '<script>a = /[/]/; /* b */ f({{ json . }}, "{{ js "\\u00e9" \'a\' }}")</script><!-- {{ .Duration.Round 7 }} -->',
    '{{ range 3 }}{{ with $n := or 0 . }}{{ printf "%*d %c %U" $n 2 65 66 }}{{ end }}{{ end }}{{ (.Time.Truncate 60).Unix }}',
  ],
  run(input) {
    Template.text(input.toString()).render(templateData);
    Template.html(input.toString()).render(templateData);
  },
  isRefusal: (error) => error instanceof TemplateError || error instanceof PointError,
};

export const durations: Target = {
  name: 'durations',
  seeds: () => ['1h30m', '1.5s', '-2w3d', '10ms5u', '7µs', '0', '2562047h47m16.854775807s'],
  run(input) {
    const [plain, go] = [parseDuration(input.toString()), parseGoDuration(input.toString())];
    if (plain === undefined && go === undefined) throw new Error('no duration');
    if (plain !== undefined) assert.equal(parseDuration(formatDuration(plain)), plain);
    if (go !== undefined) assert.equal(parseGoDuration(formatGoDuration(go)), go);
  },
  isRefusal: isPlainError,
};

export const select: Target = {
  name: 'select',
  seeds: () => [
    `SELECT mean("v") / 2 AS m FROM "db"."rp".cpu, db../c\\/u/ WHERE h =~ /a'/ AND s = 'it\\'s' GROUP BY time(1m), * fill(0) LIMIT 5 tz('UTC');`,
    'select max(m) /* why */ from (select v::float as m from rp."a b" where v > -1.5 -- why\n) group by "h" order by time desc',
  ],
  run(input) {
    const written = formatSelect(parseSelect(input.toString()));
    assert.equal(
      mustWork(() => formatSelect(parseSelect(written))),
      written,
    );
  },
  isRefusal: isPlainError,
};
