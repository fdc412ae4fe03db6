import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { decodeText } from '../../pipeline/text/encoding.js';
import { loadConfig, readConfigFile } from '../../server/config/load.js';
import { topLevel } from '../../server/config/sections/top-level.js';
import { readHandlerFile } from '../../server/load/documents.js';
import { startShell } from '../cli/kapacitor/shell.js';
import { SAVED_AS } from '../support/saved-as.js';
import { scratchFolder } from '../support/scratch.js';
import { TestServer } from '../support/server.js';

function put(path: string, bytes: Buffer) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes);
  return path;
}

test.each(SAVED_AS)(
  'scripts, vars, handlers, sideloads and points read the same with %s',
  async (_, save) => {
    const folder = scratchFolder();
    const script = `dbrp "db"."autogen"\nvar unit = 'é€'\nstream\n\t|from().where(lambda: "site" == 'é€')
\t|sideload().source('file://${folder}/side').order('a.yml', 'b.json').tag('a', '').tag('b', '')
\t|default().tag('unit', unit)|httpOut('out')\n`;
    put(`${folder}/side/a.yml`, save('# why\na: é€\n'));
    put(`${folder}/side/b.json`, save('{\n\t"b": "é€"\n}\n'));
    put(`${folder}/load/tasks/loaded.tick`, save(script));
    put(
      `${folder}/load/handlers/h.yaml`,
      save('topic: t\nid: h\nkind: aggregate\noptions:\n  interval: 1m\n  topic: u\n  message: é€\n'),
    );
    const { server, shell } = await startShell(`[load]\nenabled = true\ndir = "${folder}/load"`);
    const vars = shell.file('v.json', save('{"unit":\n\t{"type": "string", "value": "€é"}}\n'));
    await shell.ok(`define cli -tick ${shell.file('a.tick', save(script))} -vars ${vars}`);
    await shell.ok('enable cli');
    await server.call(
      'POST',
      'tasks',
      save(JSON.stringify({ id: 'api', script, status: 'enabled' }, null, '\t')),
    );

    const written = await server.call(
      'POST',
      '/write?db=db&rp=autogen',
      save('m v=1 1\n\tm,site=é€ s="é€" 2\n'),
    );
    expect(written.text).toBe('');
    for (const [id, unit] of [
      ['loaded', 'é€'],
      ['api', 'é€'],
      ['cli', '€é'],
    ]) {
      expect((await server.get(`tasks/${id}/out`)).series).toMatchObject([
        { tags: { site: 'é€', a: 'é€', b: 'é€', unit }, values: [[expect.any(String), 'é€']] },
      ]);
    }
    expect((await server.get('alerts/topics/t/handlers/h')).options.message).toBe('é€');
  },
);

test.each(SAVED_AS)('the configuration reads the same with %s, or names the cause', (name, save) => {
  const file = put(join(scratchFolder(), 'conf'), save('# why\n\thostname = "é"\n[http]\n'));
  const read = () => loadConfig(readConfigFile(file)).config.get(topLevel).hostname;
  if (name === 'Windows-1252') expect(read).toThrow('line 2: the text is not UTF-8');
  else expect(read()).toBe('é');
});

test('a request names what a word processor has done to it', async () => {
  const server = await TestServer.start();
  const task = (script: string) => [
    'tasks',
    JSON.stringify({ status: 'enabled', script: `dbrp "d"."r" ${script}` }),
  ];
  const write = (line: string) => ['/write?db=db', line];
  for (const [path, body, cause] of [
    [...write('m s=“a”'), 'a curly quote'],
    [...write('m\u00A0v=1'), 'a non-breaking space'],
    [...write('m v=–1'), 'a typographic dash'],
    [...write('m,a=b\tv=1\t1'), 'has a tab'],
    [...write('m v=1 1\rm v=2 2'), 'a carriage return alone'],
    [...write('# why\rm v=1 1\r'), 'a carriage return alone'],
    ['tasks', '{“id”: "a"}', 'a curly quote'],
    ['tasks', '{"id":\u00A0"a"}', 'a non-breaking space'],
    [...task('stream|from().measurement(‘m’)'), "write a straight '"],
    [...task(`stream|from()|alert().id('{{ index .Tags “a” }}')`), 'a curly quote'],
    [...task(`batch|query('SELECT v FROM “m”').period(1m).every(1m)`), 'a curly quote'],
  ]) {
    const answer = await server.call('POST', path, body);
    expect([answer.status, answer.body.error]).toEqual([400, expect.stringContaining(cause)]);
  }
});

test.each([
  ['h.yaml', 'id: a\ntopic: “t”', /line 2: .*a curly quote/],
  ['h.yaml', 'options:\n\u00A0\u00A0url: a', /line 2: .*a non-breaking space/],
  ['h.yaml', 'id: a\ntopic:\u00A0t', /line 2: .*a non-breaking space/],
  ['h.yaml', 'options:\n\turl: a', /line 2: Tabs/],
  ['h.yaml', 'options: &a\n  b: *a', /line 2: &a holds itself/],
  ['h.yaml', `id: ${'['.repeat(50_000)}`, /line 1: .*max-nesting/],
  ['h.json', '{\n“id”: "a"}', /line 2: .*a curly quote/],
  ['h.json', '['.repeat(50_000), /line 1: .*max-nesting/],
])('a mistyped %s is refused with its cause (%#)', async (name, text, cause) => {
  await expect(readHandlerFile(text, name)).rejects.toThrow(cause);
});

test('a stray byte leaves the rest of a text as it is', () => {
  expect(decodeText(Buffer.concat([Buffer.from('é€😀 '), Buffer.of(0x92, 0x20, 0xe9)]))).toBe('é€😀 ’ é');
});

test('lines of YAML may end in a carriage return alone', async () => {
  expect(await readHandlerFile('topic: t\rid: h\rkind: log\r', 'h.yaml')).toMatchObject({ kind: 'log' });
});

test.each([
  ['[http]\nshared-secret = “a”', /line 2, .*a curly quote/],
  ['hostname\u00A0= "a"', /line 1, .*a non-breaking space/],
  [`a = ${'['.repeat(50_000)}`, /line 1, .*nested/],
])('a mistyped configuration is refused with its cause (%#)', (toml, cause) => {
  expect(() => loadConfig(toml)).toThrow(cause);
});
