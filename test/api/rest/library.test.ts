import { execFile } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'rolldown';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { z } from 'zod';
import * as rest from '../../../api/rest/library/index.js';
import { freePort } from '../../../tools/process.js';
import { scratchFolder } from '../../support/scratch.js';

const { getJson, getJsonStrict, handleGet, handlePost, runServer, settings } = rest;
const ENTRY = resolve('api/rest/library/index.ts');
const FORM = 'application/x-www-form-urlencoded';
const TEXT = 'text/plain; charset=utf-8';
const JSON_TYPE = 'application/json; charset=utf-8';
const myStruct = z.object({ A: z.number(), B: z.string() });
const logged: string[] = [];

async function start() {
  const stop = new AbortController();
  const listening = new Promise<string>((resolve) => {
    settings.log = (line) => resolve(line.replace('listening on ', 'http://'));
  });
  const stopped = runServer('127.0.0.1:0', stop.signal);
  const url = await listening;
  settings.log = (line) => logged.push(line);
  return {
    url,
    stop() {
      stop.abort();
      return stopped;
    },
  };
}

let server: Awaited<ReturnType<typeof start>>;
beforeAll(async () => {
  server = await start();
});
afterAll(() => server.stop());
afterEach(() => {
  Object.assign(settings, { indentJson: '', dontCheckRequestMethod: false });
});

async function ask(path: string, init?: RequestInit) {
  const answer = await fetch(server.url + path, init);
  return [answer.status, answer.headers.get('content-type'), await answer.text()];
}

function post(path: string, type: string, body: string | Buffer) {
  return ask(path, {
    method: 'POST',
    headers: type ? { 'Content-Type': type } : {},
    body: Buffer.from(body),
  });
}

handleGet('/data.json', () => ({ A: 1, B: 'Hello World' }));
handleGet('/index.html', () => '<!doctype html><p>Hello World');
handleGet('/text', (query) => query.get('text'));
handlePost('/echo', myStruct, async (data) => data);

describe("go-rest's examples", () => {
  test('an object is JSON, and a string has its type detected', async () => {
    expect(await ask('/data.json')).toEqual([200, JSON_TYPE, '{"A":1,"B":"Hello World"}\n']);
    expect(await ask('/index.html')).toEqual([
      200,
      'text/html; charset=utf-8',
      '<!doctype html><p>Hello World',
    ]);
  });

  test('a handler gets the query, and its error is a 500', async () => {
    handleGet('/value', (params) => {
      const value = params.get('value');
      if (!value) throw new Error("Expecting GET parameter 'value'");
      return `value = ${value}`;
    });
    expect(await ask('/value?value=7')).toEqual([200, TEXT, 'value = 7']);
    expect(await ask('/value')).toEqual([500, TEXT, "Expecting GET parameter 'value'\n"]);
    expect(logged.slice(-2)).toEqual(['GET /value', expect.stringContaining('Expecting GET parameter')]);
  });

  test('a handler without a result answers 200', async () => {
    const saved: unknown[] = [];
    handlePost('/change-data', myStruct, (data) => void saved.push(data));
    expect(await post('/change-data', FORM, 'A=1&B=x')).toEqual([200, null, '']);
    expect(saved).toEqual([{ A: 1, B: 'x' }]);
  });

  test('a method is called on its object', async () => {
    class Counter {
      total = 0;
      read() {
        return { total: this.total };
      }
      add({ A }: { A: number }) {
        this.total += A;
      }
    }
    const counter = new Counter();
    handleGet('/method-call', Counter.prototype.read, counter);
    handlePost('/method-call', myStruct, Counter.prototype.add, counter);
    await post('/method-call', FORM, 'A=4&B=');
    expect((await ask('/method-call'))[2]).toBe('{"total":4}\n');
  });
});

test.each([
  ['\n <HTML>', 'text/html; charset=utf-8'],
  ['<?xml version="1.0"?><a/>', 'text/xml; charset=utf-8'],
  ['%PDF-1.7', 'application/pdf'],
  ['a\0b', 'application/octet-stream'],
  ['<pre>é', TEXT],
  ['', TEXT],
])('the string %j is %s', async (text, type) => {
  expect(await ask(`/text?${new URLSearchParams({ text })}`)).toEqual([200, type, text]);
});

describe('bodies', () => {
  const json = '{"A":5,"B":"é & <"}';
  const echoed = [200, JSON_TYPE, `${json}\n`];

  test.each([
    ['application/json', json],
    ['Application/JSON; charset=utf-16', Buffer.from(`\uFEFF${json}`, 'utf16le')],
    ['text/plain', json],
    [FORM, 'A=5&B=%C3%A9+%26+%3C&a=6&__proto__=1&constructor=2'],
    ['', 'A=5&B=%C3%A9+%26+%3C'],
    [FORM, `JSON=${encodeURIComponent(json)}`],
    [FORM, json],
    [
      'application/xml',
      '<?xml version="1.0"?>\r\n<MyStruct><A> 5 </A><B>&#233; &amp; <![CDATA[<]]></B></MyStruct>',
    ],
    ['text/xml', '\uFEFF<s xmlns="urn:s" A="5" B="é &amp; &lt;"/>'],
  ])('%s: %s', async (type, body) => {
    expect(await post('/echo', type, body)).toEqual(echoed);
  });

  test.each([
    ['a file', { JSON: new Blob([json]), other: 'x' }],
    ['a field', { JSON: json }],
    ['fields', { A: '5', B: 'é & <' }],
  ])('multipart with %s', async (_, parts) => {
    const body = new FormData();
    for (const [name, value] of Object.entries(parts)) body.append(name, value);
    expect(await ask('/echo', { method: 'POST', body })).toEqual(echoed);
  });

  test('text becomes what the schema wants', async () => {
    const schema = z.object({
      big: z.bigint(),
      on: z.boolean().default(false),
      digits: z.string(),
      blank: z.number().optional(),
      list: z.array(z.number()),
      none: z.array(z.string()),
      either: z.union([z.literal(3), z.boolean()]),
      at: z.date(),
      inner: z.object({ n: z.int().transform((n) => n + 1) }).optional(),
    });
    handlePost('/typed', schema, (data) => data);
    const fields = 'big=9007199254740993&on=on&digits=007&blank=&list=1&list=2e1&either=3&at=2020-01-01';
    const common =
      '{"big":9007199254740993,"on":true,"digits":"007","list":[1,20],"none":[],"either":3,"at":"2020-01-01T00:00:00.000Z"';
    expect((await post('/typed', FORM, fields))[2]).toBe(`${common}}\n`);
    const elements = [...new URLSearchParams(fields)].map(([name, text]) => `<${name}>${text}</${name}>`);
    const xml = `<r>${elements.join('')}<inner n="1"/></r>`;
    expect((await post('/typed', 'application/xml', xml))[2]).toBe(`${common},"inner":{"n":2}}\n`);
  });

  test("without a schema, a handler gets the form's values", async () => {
    handlePost('/values', (values) => [...values]);
    expect((await post('/values?q=3', FORM, 'a=1&a=2'))[2]).toBe('[["a","1"],["a","2"],["q","3"]]\n');
    expect((await post('/values', 'text/plain', '{}'))[0]).toBe(415);
  });

  const XML = 'application/xml';
  const MULTIPART = 'multipart/form-data; boundary=b';
  test.each([
    [400, /^A: .*expected number/, FORM, 'A=0x10&B='],
    [400, /not valid JSON/, 'text/plain', 'hello'],
    [400, /more than 100 levels deep\n$/, 'application/json', '['.repeat(101)],
    [400, /more than 50000 fields/, FORM, 'a&'.repeat(50_001)],
    [400, /not valid XML: Missing end tag/, XML, '<a><b></a>'],
    [
      400,
      /not valid XML: Named entity isn't defined/,
      XML,
      '<!DOCTYPE a [<!ENTITY e "x">]><a><B>&e;</B></a>',
    ],
    [400, /no DOCTYPE/, XML, '<!DOCTYPE a [<!ENTITY e "x">]><a A="1" B=""/>'],
    [400, /more than 100 levels/, XML, '<a>'.repeat(101) + '</a>'.repeat(101)],
    [400, /more than 100 levels/, XML, '<a>'.repeat(40_000)],
    [400, /more than 50000 elements/, XML, '<a/>'.repeat(50_001)],
    [400, /multipart form: .*Boundary not found/, 'multipart/form-data', 'x'],
    [400, /multipart form/, MULTIPART, '--b\r\nContent-Disposition: form-data; name="A"\r\n\r\n1'],
    [400, /multipart form/, MULTIPART, '--b\r\nContent-Disposition: form-'],
    [400, /multipart form/, MULTIPART, ''],
    [413, /limit of 10485760 bytes\n$/, 'text/plain', ' '.repeat(10 * 2 ** 20 + 1)],
    [415, /image\/png is not supported/, 'image/png', 'x'],
  ])('%i %s', async (status, message, type, body) => {
    expect(await post('/echo', type, body)).toEqual([status, TEXT, expect.stringMatching(message)]);
  });
});

test('a wrong method is 405, unless that is turned off', async () => {
  expect(await post('/data.json', '', '')).toEqual([405, TEXT, '/data.json takes GET, not POST\n']);
  settings.dontCheckRequestMethod = true;
  expect((await post('/data.json', '', ''))[0]).toBe(200);
  expect((await ask('/echo?A=1&B=b'))[2]).toBe('{"A":1,"B":"b"}\n');
  expect((await ask('/nowhere'))[0]).toBe(404);
});

test('JSON can be indented', async () => {
  const value = { a: [1, {}, []], 'b,"{': { c: 'x: [\\' } };
  handleGet('/nested', () => value);
  settings.indentJson = '\t';
  expect((await ask('/nested'))[2]).toBe(`${JSON.stringify(value, null, '\t')}\n`);
});

test('a path is matched as written, and has one handler', async () => {
  handleGet('/é (1)/:id*', () => 'here');
  expect((await ask('/é (1)/:id*'))[2]).toBe('here');
  expect((await ask('/é (1)/7'))[0]).toBe(404);
  expect(() => handleGet('/data.json', () => '')).toThrow('GET /data.json has a handler already');
  expect(() => handleGet('data', () => '')).toThrow('must begin with a slash');
});

test('getJson takes any content type, and getJsonStrict only JSON', async () => {
  const asText = `${server.url}/text?text={"A":2,"B":""}`;
  expect(await getJson(asText, myStruct)).toEqual({ A: 2, B: '' });
  expect(await getJsonStrict(`${server.url}/data.json`, myStruct)).toEqual({ A: 1, B: 'Hello World' });
  await expect(getJsonStrict(asText, myStruct)).rejects.toThrow('is text/plain, not application/json');
  await expect(getJson(asText, z.object({ A: z.string() }))).rejects.toThrow(/A: .*expected string/);
  await expect(getJson(`${server.url}/nowhere`, myStruct)).rejects.toThrow('it answered 404');
});

test('a stop lets a request under way finish', async () => {
  const second = await start();
  let stopped: Promise<void> | undefined;
  handleGet('/last', async () => {
    stopped = second.stop();
    await ask('/data.json');
    return 'done';
  });
  expect(await (await fetch(`${second.url}/last`)).text()).toBe('done');
  await stopped;
  expect(logged.at(-1)).toBe(`stopped listening on ${new URL(second.url).host}`);
});

test('an address that cannot be used is an error', async () => {
  await expect(runServer(new URL(server.url).host)).rejects.toThrow('the port is already in use');
  await expect(runServer('8080')).rejects.toThrow('expected host:port');
});

test("the manual's example runs, and loads no engine, server or parser that it does not use", async () => {
  const folder = scratchFolder();
  const [, example] = /```ts\n(.*?)```/s.exec(readFileSync('docs/rest.md', 'utf8')) ?? [];
  const source = example.replace('farad/rest', ENTRY).replaceAll('8080', String(await freePort()));
  writeFileSync(join(folder, 'example.ts'), source);
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));
  const { output } = await build({
    input: join(folder, 'example.ts'),
    platform: 'node',
    external: /^[@\w]/,
    output: { dir: folder, entryFileNames: '[name].mjs', chunkFileNames: '[name]-part.mjs' },
  });
  const { stdout } = await promisify(execFile)(process.execPath, [join(folder, 'example.mjs')]);
  expect(stdout).toBe("{ A: 2, B: 'Hi' }\n");

  const loaded = output.filter((chunk) => !chunk.isDynamicEntry);
  const files = loaded.flatMap((chunk) => chunk.moduleIds).map((id) => relative('.', id));
  expect(files).toContain('api/rest/router.ts');
  expect(files.filter((file) => /^(server\/|store\/|pipeline\/(?!text)\w+\/)/.test(file))).toEqual([]);
  const packages = loaded.flatMap((chunk) => chunk.imports).filter((id) => !/^node:|\.mjs$/.test(id));
  expect(new Set(packages)).toEqual(new Set(['express', 'zod']));
});

test('it exports only what the manual names', () => {
  const names = 'getJson getJsonStrict handleGet handlePost runServer settings';
  expect(Object.keys(rest).sort().join(' ')).toBe(names);
});

describe('bigints and dates in JSON', () => {
  const entry = z.object({
    n: z.bigint(),
    at: z.array(z.date().nullable()),
    or: z.union([z.boolean(), z.bigint()]),
  });
  const value = { n: 5n, at: [new Date(1500), null], or: 9007199254740993n };
  const text = '{"n":5,"at":["1970-01-01T00:00:01.500Z",null],"or":9007199254740993}';
  handleGet('/entry.json', () => value);
  handlePost('/entry', entry, (given) => given);

  test('are read as they are written', async () => {
    expect(await getJson(`${server.url}/entry.json`, entry)).toEqual(value);
    expect(await post('/entry', 'application/json', text)).toEqual([
      200,
      JSON_TYPE,
      expect.stringContaining(text),
    ]);
  });

  test.each([
    [':5,', ':5.5,'],
    ['01-01T', '02-30T'],
    ['1970-01-01T00:00:01.500Z', '7'],
  ])('are refused with %s as %s', async (right, wrong) => {
    expect((await post('/entry', 'application/json', text.replace(right, wrong)))[0]).toBe(400);
  });
});
