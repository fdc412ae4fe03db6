import { expect, test } from 'vitest';
import { readHandlerFile, readTaskFile } from '../../../server/load/documents.js';

test.each([
  ['t.yaml', 'template-id: 7\ndbrps: [{db: db}]\nvars:\n  n: {type: int, value: 9007199254740993}'],
  [
    't.json',
    '{"template-id": "7", "dbrps": [{"db": "db"}], "vars": {"n": {"type": "int", "value": 9007199254740993}}}',
  ],
])('%s keeps a big int exact', async (name, text) => {
  expect(await readTaskFile(text, name)).toEqual({
    id: '',
    'template-id': '7',
    dbrps: [{ db: 'db', rp: '' }],
    vars: new Map([['n', { type: 'int', value: 9007199254740993n, description: '' }]]),
  });
});

test("a handler's options read as they would in a request", async () => {
  const text = 'topic: t\nid: h\nkind: aggregate\nmatch:\noptions:\n  interval: 1000000000\n  on: yes';
  expect(await readHandlerFile(text, 'h.yml')).toEqual({
    topic: 't',
    id: 'h',
    kind: 'aggregate',
    match: '',
    options: { interval: 1e9, on: true },
  });
});

test.each([
  [
    't.yaml',
    'vars:\n  n:\n    type: int\n    value: 2.5',
    't.yaml, line 4: vars.n.value: expected an integer',
  ],
  ['t.json', '{\n"dbrps": [\n{"rp": "x"}]}', 't.json, line 3: dbrps[0].db: must be given'],
  ['t.json', '{\n"vars": {},\n}', 't.json, line 3: '],
  ['t.yaml', 'id: a\nvars: [', 't.yaml, line 2: '],
  ['t.yaml', '', 't.yaml, line 1: expected a map'],
])('a fault in %s is given with its line: %j', async (name, text, message) => {
  await expect(readTaskFile(text, name)).rejects.toThrow(message);
});

test('a key that means nothing is a warning, with the one that may be meant', async () => {
  const warnings: string[] = [];
  await readHandlerFile('topic: t\nid: h\nkind: log\nmacth: x', 'h.yaml', {
    warn: (each) => warnings.push(each),
  });
  expect(warnings).toEqual([expect.stringMatching(/^h\.yaml: the key macth is not used.*match/)]);
});
