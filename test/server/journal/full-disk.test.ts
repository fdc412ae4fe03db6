// A limit on the size of files, set on the real process, makes its writes fail as a full disk does.
import { execFileSync } from 'node:child_process';
import { expect, test, vi } from 'vitest';
import { alertScript, levelsAt } from '../../support/alerting.js';
import { Client } from '../../support/client.js';
import { scratchDaemon, scratchSink } from '../../support/scratch.js';
import { TOTAL } from './support.js';

test.runIf(process.platform === 'linux')(
  'a full disk answers 503, and all works again once there is room',
  async () => {
    const [daemon, sink] = await Promise.all([scratchDaemon(), scratchSink()]);
    const client = new Client(daemon.url);
    const limitFiles = (size) => execFileSync('prlimit', [`--pid=${daemon.process.pid}`, `--fsize=${size}:`]);
    await client.define('task', TOTAL);
    await client.define('pager', alertScript(`.stateChangesOnly().post('${sink.url}')`));
    await client.write('m,host=a v=1 1');

    limitFiles(100);
    const refused = await client.call('POST', '/write?db=db&rp=autogen&precision=s', 'm,host=a v=2 2');
    expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '1']);
    expect(refused.body.error).toContain('is the disk full?');
    for (const id of ['new', 'newer']) {
      const task = { id, script: TOTAL, dbrps: [{ db: 'db', rp: 'autogen' }] };
      expect((await client.call('POST', 'tasks', task)).status).toBe(503);
    }
    expect((await client.get('tasks')).tasks).toHaveLength(2);

    limitFiles('unlimited');
    await client.define('new', TOTAL);
    await client.write('m,host=a v=4 3');
    await vi.waitFor(() => expect(levelsAt(sink)).toEqual(['a:CRITICAL']));
    await daemon.restart('SIGKILL');
    const totalOf = async (task) => (await client.get(`tasks/${task}/out`)).series[0].values[0][1];
    expect([await totalOf('task'), await totalOf('new')]).toEqual([5, 4]);
    expect((await client.get('alerts/topics/t')).level).toBe('CRITICAL');
  },
);
