import { expect, test } from 'vitest';
import { Unavailable } from '../../../server/errors.js';
import { TestServer } from '../../support/server.js';

test.each(['', '/kapacitor/v1'])(
  "the output works with the URL's path '%s', and needs no policy",
  async (path) => {
    const server = await TestServer.start('default-retention-policy = "autogen"');
    await server.define('t', 'stream|from()');
    const form = { 'Content-Type': 'application/x-www-form-urlencoded' };
    const created = await server.call('POST', `${path}/query`, 'q=CREATE+DATABASE+%22db%22', form);
    expect(created.body).toEqual({ results: [{ statement_id: 0 }] });
    expect((await server.call('POST', `${path}/write?db=db&consistency=any`, 'm v=1 1')).status).toBe(204);
    expect((await server.nodeStats('t', 'from1')).collected).toBe(1);
  },
);

test('the input finds the types that it insists on in /debug/vars', async () => {
  const server = await TestServer.start();
  await server.define('t', 'stream|from()');
  await server.write('m v=1 1');
  const { memstats, cmdline, kapacitor, ...vars } = await server.get('debug/vars');
  const { GCCPUFraction: _, ...counters } = memstats;
  expect(counters.Alloc).toBeGreaterThan(0);
  expect(Object.values(counters).filter((value) => !Number.isInteger(value))).toEqual([]);
  const tags = Object.values<{ tags: object }>(kapacitor).flatMap((statistic) =>
    Object.values(statistic.tags),
  );
  const texts = [...cmdline, ...tags, vars.version, vars.host, vars.product, vars.cluster_id, vars.server_id];
  expect(new Set(texts.map((text) => typeof text))).toEqual(new Set(['string']));
});

test('a write that finds too much waiting is refused as unavailable, so that it is sent again', async () => {
  const { ingest } = (await TestServer.start()).services;
  const write = (body: Buffer) =>
    ingest.accept({ body, database: 'db', retentionPolicy: 'autogen', precision: 's' });
  const comment = Buffer.alloc(2 ** 20, '#');
  const waiting = Array.from({ length: 257 }, () => write(comment));
  await expect(write(Buffer.from('m v=1'))).rejects.toBeInstanceOf(Unavailable);
  await Promise.all(waiting);
  expect((await write(Buffer.from('m v=1'))).pointCount).toBe(1);
});
