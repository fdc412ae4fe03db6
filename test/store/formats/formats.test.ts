// Each folder here was written by tools/write-fixture.ts, with the Farad of that format.
import { cpSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FORMAT_VERSION } from '../../../store/data-folder.js';
import { CLUSTER_FORMAT } from '../../../store/nats/commit-log.js';
import { scratchNats, TestMember, whenRunningOn } from '../../cluster/support.js';
import type { Client } from '../../support/client.js';
import { scratchDaemon } from '../../support/scratch.js';
import { TestServer } from '../../support/server.js';

const versionsUpTo = (last: number) => Array.from({ length: last }, (_, index) => index + 1);

async function expectWhole(server: Client) {
  await server.write('b,host=x v=100 1', 'b,host=x v=200 2', 'a,host=x v=8 11', 'b,host=x v=400 12');

  const served = async (task: string) => (await server.get(`tasks/${task}/out`)).series[0].values[0][1];
  const expected = { window: 7, counted: 15, join: 202, union: 315, lambda: 8, running: 3.5 / 3, late: 12 };
  for (const [task, value] of Object.entries(expected)) expect(await served(task), task).toBe(value);
  expect((await server.get('tasks/window')).script).toContain('edited');
  expect((await server.get('tasks/pager'))['template-id']).toBe('high');
  expect((await server.get('templates/high')).vars.limit.type).toBe('float');
  expect((await server.get('users/ops')).type).toBe('admin');
  expect((await server.get('config/smtp/')).options.port).toBe(2525);
  expect((await server.get('alerts/silences')).silences).toMatchObject([{ comment: 'kept' }]);
  expect((await server.get('alerts/topics/t/handlers/onward')).kind).toBe('publish');
  expect((await server.get('alerts/topics/all')).level).toBe('CRITICAL');
  expect((await server.get('alerts/history?topic=t')).history).toHaveLength(1);
}

test.each(versionsUpTo(FORMAT_VERSION))('a data folder of format %i opens whole', async (version) => {
  const server = await TestServer.start();
  await server.stop();
  rmSync(`${server.folder}/data`, { recursive: true });
  cpSync(`${import.meta.dirname}/${version}`, `${server.folder}/data`, { recursive: true });
  await server.restart('[auth]\nenabled = true');
  await expectWhole(server);
  expect(server.logLines.filter((line) => line.includes('lvl=error'))).toEqual([]);
});

test.for(versionsUpTo(CLUSTER_FORMAT))('a cluster of format %i opens whole', async (version, context) => {
  const nats = await scratchNats(context, { count: 1 });
  const [server] = nats.servers;
  await server.kill();
  rmSync(server.folder, { recursive: true });
  cpSync(`${import.meta.dirname}/cluster-${version}`, server.folder, { recursive: true });
  await server.start();
  const config = `[auth]\nenabled = true\n${nats.section('fixture', 'name = "a"')}`;
  const member = new TestMember('a', await scratchDaemon({ config }));
  await whenRunningOn([member]);
  await expectWhole(member);
  expect(member.daemon.process.output()).toBe('');
});
