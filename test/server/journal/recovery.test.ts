import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { HOUR, SECOND } from '../../../pipeline/model/duration.js';
import { alertScript, levelWriter } from '../../support/alerting.js';
import { NO_CHECKPOINTS, startServer, TOTAL } from './support.js';

describe('the state of nodes', () => {
  test('comes back from the checkpoint and the journal, however often the server dies', async () => {
    const { server, checkpoint, crash, served } = await startServer();
    await server.define('task', TOTAL);
    await server.write('m v=1 1');
    await crash();
    await server.write('m v=2 2');
    await checkpoint();
    await server.write('m v=4 3');
    await crash();
    await crash();
    await server.write('m v=8 4');
    expect(await served()).toEqual([15]);
  });

  test('holds no point from before the task was enabled, and is cleared by disabling it', async () => {
    const { server, checkpoint, crash, served } = await startServer();
    await server.define('task', TOTAL);
    await server.write('m v=1 1');
    await checkpoint();
    await server.patch('task', { status: 'disabled' });
    await server.write('m v=2 2');
    await server.patch('task', { status: 'enabled' });
    await server.write('m v=4 3');
    await crash();
    expect(await served()).toEqual([4]);
  });

  test('is not flushed by a shutdown', async () => {
    const { server, served } = await startServer();
    await server.define(
      'task',
      `var b = stream|from().measurement('b')
stream|from().measurement('a')|join(b).as('a', 'b').fill(0.0)|eval(lambda: "a.v" + "b.v").as('v')|cumulativeSum('v')|httpOut('out')`,
    );
    await server.write('a v=1 1');
    await server.restart();
    expect(await served()).toBeUndefined();
    await server.write('b v=2 1');
    expect(await served()).toEqual([3]);
  });

  test.each(['crash', 'restart'])('of the version that was running goes on after a %s', async (how) => {
    const { server, crash, served } = await startServer();
    await server.define('task', TOTAL);
    await server.write('m v=1 1');
    await server.patch('task', { script: `stream|from()|httpOut('out')` });
    await (how === 'crash' ? crash() : server.restart());
    await server.write('m v=2 2');
    expect(await served()).toEqual([3]);
    expect((await server.get('tasks/task')).script).not.toContain('cumulativeSum');
  });

  test('has the times that points without one were given', async () => {
    const { server, crash } = await startServer();
    await server.define('task', `stream|from()|httpOut('out')`);
    await server.write('m v=1');
    const before = await server.get('tasks/task/out');
    await crash(() => server.clock.advance(HOUR));
    expect(await server.get('tasks/task/out')).toEqual(before);
  });

  test('holds what a task that is gone since had looped back', async () => {
    const { server, crash, served } = await startServer();
    await server.define('task', TOTAL, { dbrps: [{ db: 'looped', rp: 'autogen' }] });
    await server.define(
      'feeder',
      `stream|from()|kapacitorLoopback().database('looped').retentionPolicy('autogen')`,
    );
    await server.write('m v=1 1');
    await server.call('DELETE', 'tasks/feeder');
    await server.write('m v=2 2');
    await crash();
    await server.write('m v=4 3');
    expect(await served()).toEqual([1]);
  });

  test('holds a window that is too long for one piece', async () => {
    const { server, checkpoint, crash, served } = await startServer();
    await server.define(
      'task',
      `stream|from()|window().periodCount(1300).everyCount(1)|sum('v')|httpOut('out')`,
    );
    await server.write(...Array.from({ length: 1400 }, (_, index) => `m v=${index} ${index}`));
    await checkpoint();
    await crash();
    await server.write('m v=1400 1400');
    expect(await served()).toEqual([(1300 * (101 + 1400)) / 2]);
  });

  test('lasts over a restart but not over a crash, with the journal turned off', async () => {
    const { server, crash, served, filesIn } = await startServer('enabled = false');
    await server.define('task', TOTAL);
    await server.write('m v=1 1');
    await server.restart(`${NO_CHECKPOINTS}enabled = false`);
    expect(await served()).toEqual([1]);
    await crash();
    expect(await served()).toBeUndefined();
    expect(filesIn('journal')).toEqual([]);
  });
});

describe('events', () => {
  test('are not raised again, and none is made up from where the topic had got to', async () => {
    const { server, crash, events } = await startServer();
    const raise = levelWriter(server);
    await server.define('task', alertScript('.stateChangesOnly()'));
    await raise('a:OK', 'a:CRITICAL', 'a:OK', 'a:WARNING');
    await crash();
    await raise('a:WARNING', 'a:OK');
    expect(await events()).toEqual(['a:CRITICAL', 'a:OK', 'a:WARNING', 'a:OK']);
  });

  test('go on from the level that a task took over from its topic', async () => {
    const { server, crash, events } = await startServer();
    const raise = levelWriter(server);
    await server.define('task', alertScript('.stateChangesOnly()'));
    await raise('a:CRITICAL');
    await server.patch('task', { status: 'disabled' });
    await server.patch('task', { status: 'enabled' });
    await raise('a:CRITICAL', 'a:OK');
    await crash();
    await raise('a:OK', 'a:WARNING');
    expect(await events()).toEqual(['a:CRITICAL', 'a:OK', 'a:WARNING']);
  });

  test('with a float too large for a safe integer are stored whole', async () => {
    const { server, crash, logged } = await startServer();
    await server.define('task', alertScript());
    await server.write('m,host=a v=1e17 1');
    await crash();
    expect((await server.get('alerts/topics/t')).level).toBe('CRITICAL');
    expect(logged('lvl=error')).toEqual([]);
  });

  test('whose points a power cut took still get their recovery', async () => {
    const { server, crash, checkpoint, events, filesIn } = await startServer();
    const raise = levelWriter(server);
    await server.define('task', alertScript('.stateChangesOnly()'));
    await raise('a:OK');
    await checkpoint();
    const [journal] = filesIn('journal');
    const synced = readFileSync(journal).length;
    await raise('a:CRITICAL');
    await crash(() => truncateSync(journal, synced));
    server.clock.advance(61 * SECOND);
    await raise('a:OK');
    expect(await events()).toEqual(['a:CRITICAL', 'a:OK']);
  });
});

describe('a write whose answer the crash prevented', () => {
  async function crashBeforeAnswer(line: string) {
    const rig = await startServer();
    await rig.server.define('task', TOTAL);
    await rig.server.write(line);
    const [journal] = rig.filesIn('journal');
    await rig.crash(() => truncateSync(journal, readFileSync(journal).lastIndexOf(line) + line.length));
    return rig;
  }

  test('counts once when it is sent again, also after another crash', async () => {
    const { server, served, checkpoint, crash } = await crashBeforeAnswer('m v=1 1');
    await checkpoint();
    await crash();
    await server.write('m v=1 1');
    expect(await served()).toEqual([1]);
    await server.write('m v=1 1');
    expect(await served()).toEqual([2]);
  });

  test('counts again if it has no timestamps, as it may be a new one', async () => {
    const { server, served } = await crashBeforeAnswer('m v=1');
    await server.write('m v=1');
    expect(await served()).toEqual([2]);
  });
});

describe('damage', () => {
  function garble(file: string, text: string) {
    const bytes = readFileSync(file);
    bytes[bytes.indexOf(text)] ^= 1;
    writeFileSync(file, bytes);
  }

  test('in the journal costs only that write', async () => {
    const { server, crash, served, filesIn, logged } = await startServer();
    await server.define('task', TOTAL);
    for (const line of ['m v=1 1', 'm v=2 2', 'm v=4 3']) await server.write(line);
    await crash(() => garble(filesIn('journal')[0], 'v=2'));
    expect(await served()).toEqual([5]);
    expect(logged('is damaged')).toEqual([
      expect.stringMatching(/\.journal is damaged from byte \d+ to byte \d+/),
    ]);
  });

  test('that takes the whole journal is reported', async () => {
    const { server, checkpoint, crash, served, filesIn, logged } = await startServer();
    await server.define('task', TOTAL);
    await server.write('m v=1 1');
    await checkpoint();
    await server.write('m v=2 2');
    await crash(() => truncateSync(filesIn('journal')[0]));
    expect(await served()).toEqual([1]);
    expect(logged('writes are missing from the journal')).toHaveLength(1);
  });

  test('in the checkpoint costs only that piece', async () => {
    const { server, checkpoint, crash, served, filesIn, logged } = await startServer();
    await server.define('hit', `${TOTAL}\nstream|from()|sample(2)`);
    await server.define('other', TOTAL);
    await server.write('m v=1 1');
    await checkpoint();
    await crash(() => {
      garble(filesIn('checkpoints')[0], 'raisedFrom');
      garble(filesIn('checkpoints')[0], '"node":"cumulativeSum');
    });
    await server.write('m v=2 2');
    expect([await served('hit'), await served('other')]).toEqual([[2], [3]]);
    expect(logged('.checkpoint is damaged from byte')).toHaveLength(2);
  });
});
