import { describe, expect, test } from 'vitest';
import { TestServer } from '../../support/server.js';
import { answer, expectDeletion, listedIds, NOW, self, UUID, V1 } from './support.js';

const RAW = "stream|from().measurement('cpu')";
const FORMATTED = "stream\n    |from()\n        .measurement('cpu')\n";
const DBRPS = [{ db: 'db', rp: 'autogen' }];

describe('tasks', () => {
  const task = { id: 'load', type: 'stream', dbrps: DBRPS, script: RAW };
  const link = self(`${V1}/tasks/load`);

  test('are created, changed, enabled, disabled and deleted', async () => {
    const server = await TestServer.start();
    const vars = { limit: { value: 42, type: 'float' } };
    expect(await answer(server, 200, 'POST tasks', { ...task, vars })).toMatchObject({
      ...task,
      link,
      vars,
      script: FORMATTED,
      dot: 'digraph load {\nstream0 -> from1;\n}',
      status: 'disabled',
      executing: false,
      error: '',
      created: NOW,
      modified: NOW,
      stats: {},
    });
    const dbrps = [{ db: 'other', rp: 'weekly' }];
    expect(await server.patch('load', { dbrps })).toMatchObject({ dbrps, vars, script: FORMATTED });
    expect(await server.patch('load', { status: 'enabled' })).toMatchObject({
      executing: true,
      'last-enabled': NOW,
    });
    expect(await server.patch('load', { status: 'disabled' })).toMatchObject({ executing: false });
    await expectDeletion(server, 'tasks/load');
    await answer(server, 404, 'PATCH tasks/load', { status: 'enabled' });
  });

  test('have an id of letters, digits and marks, or get a UUID', async () => {
    const server = await TestServer.start();
    expect((await server.define('Größe_1.a-b', RAW)).id).toBe('Größe_1.a-b');
    expect((await server.define('', RAW)).id).toEqual(UUID);
    await answer(server, 400, 'POST tasks', { ...task, id: 'a b' });
  });

  test('take vars of every type', async () => {
    const server = await TestServer.start();
    const given = [
      ['bool', true, true],
      ['int', 42, 42],
      ['float', 2.5, 2.5],
      ['float', 67, 67],
      ['duration', '1s', 1e9],
      ['duration', 1e9, 1e9],
      ['string', 'words', 'words'],
      ['regex', '^a.*z', '^a.*z'],
      ['lambda', '"value" > 5', '"value" > 5'],
      ['star', '', null],
      ['list', [{ type: 'string', value: 'host' }], [{ type: 'string', value: 'host' }]],
    ];
    const declarations = given.map(([type], index) => `var v${index} ${type}\n`).join('');
    const vars = Object.fromEntries(given.map(([type, value], index) => [`v${index}`, { type, value }]));
    const defined = await server.define('load', declarations + RAW, { vars });
    expect(Object.keys(vars).map((name) => defined.vars[name])).toMatchObject(
      given.map(([type, , value]) => ({ type, value })),
    );
  });

  test('are shown formatted or raw, with attributes or labels', async () => {
    const server = await TestServer.start();
    await answer(server, 200, 'POST tasks', { ...task, status: 'enabled' });
    const running = { link, status: 'enabled', executing: true };
    expect(await server.get('tasks/load')).toMatchObject({
      ...running,
      script: FORMATTED,
      dot: expect.stringContaining('[processed="0"]'),
    });
    expect(await server.get('tasks/load?dot-view=labels&script-format=raw')).toMatchObject({
      ...running,
      script: RAW,
      dot: expect.stringContaining('[label="processed=0"]'),
    });
  });

  test('are listed by pattern, page and field', async () => {
    const server = await TestServer.start();
    await server.define('load', RAW);
    await server.define('disk', RAW, { status: 'disabled' });
    expect((await server.get('tasks')).tasks).toMatchObject([
      { id: 'disk', status: 'disabled' },
      { ...task, link, script: FORMATTED },
    ]);
    expect(await listedIds(server, 'tasks?pattern=lo*')).toEqual(['load']);
    expect(await listedIds(server, 'tasks?pattern=none*')).toEqual([]);
    expect(await listedIds(server, 'tasks?limit=1')).toEqual(['disk']);
    expect(await server.get('tasks?fields=status&fields=executing&fields=error&offset=1')).toEqual({
      tasks: [{ link, id: 'load', status: 'enabled', executing: true, error: '' }],
    });
  });

  test.each([`${V1}/write`, '/write'])('serve what is written to %s at their httpOut', async (path) => {
    const server = await TestServer.start();
    await server.define('load', `${RAW}|window().period(60s).every(60s)|httpOut('recent')`);
    const lines = ['cpu value=55 1702900257', 'cpu value=42 31000000000', 'cpu value=1 61702900257'];
    await answer(server, 204, `POST ${path}?db=db&rp=autogen`, lines.join('\n'));
    const values = [
      ['1970-01-01T00:00:01.702900257Z', 55],
      ['1970-01-01T00:00:31Z', 42],
    ];
    expect(await server.get('tasks/load/recent')).toEqual({
      series: [{ name: 'cpu', columns: ['time', 'value'], values }],
    });
  });
});

describe('templates', () => {
  const template = { id: 'base', type: 'stream', script: RAW };
  const link = self(`${V1}/templates/base`);

  test('are created, changed, shown and deleted', async () => {
    const server = await TestServer.start();
    expect(await answer(server, 200, 'POST templates', template)).toMatchObject({
      ...template,
      link,
      script: FORMATTED,
      dot: 'digraph base {\nstream0 -> from1;\n}',
      error: '',
      created: NOW,
      modified: NOW,
    });
    const script = `// The limit\nvar x = 5\n${RAW}`;
    await answer(server, 200, 'PATCH templates/base', { script });
    expect(await server.get('templates/base?script-format=raw')).toMatchObject({
      script,
      vars: { x: { value: 5, type: 'int', description: 'The limit' } },
    });
    await expectDeletion(server, 'templates/base');
    await answer(server, 404, 'PATCH templates/base', { script });
  });

  test('take a breaking change only once their tasks are ready, and leave orphans', async () => {
    const server = await TestServer.start();
    await answer(server, 200, 'POST templates', template);
    await server.define('load', '', { 'template-id': 'base' });
    const script = 'var name string\nstream|from().measurement(name)';
    await answer(server, 400, 'PATCH templates/base', { script });
    expect((await server.get('tasks/load')).script).toBe(FORMATTED);
    await server.patch('load', { vars: { name: { type: 'string', value: 'mem' } } });
    await answer(server, 200, 'PATCH templates/base', { script });
    await answer(server, 204, 'DELETE templates/base');
    expect(await server.get('tasks/load?script-format=raw')).toMatchObject({ script, executing: true });
    await server.patch('load', { status: 'disabled' });
    await answer(server, 400, 'PATCH tasks/load', { status: 'enabled' });
  });

  test('are listed by pattern, page and field', async () => {
    const server = await TestServer.start();
    await answer(server, 200, 'POST templates', template);
    await answer(server, 200, 'POST templates', { ...template, id: 'other' });
    expect(await listedIds(server, 'templates')).toEqual(['base', 'other']);
    expect(await listedIds(server, 'template?pattern=ba*')).toEqual(['base']);
    expect(await listedIds(server, 'templates?pattern=none*')).toEqual([]);
    expect(await server.get('templates?fields=status&fields=executing&fields=error&limit=1')).toEqual({
      templates: [{ link, id: 'base', error: '' }],
    });
  });
});
