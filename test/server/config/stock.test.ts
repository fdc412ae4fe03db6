import { mkdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadConfig } from '../../../server/config/load.js';
import { scratchSink } from '../../support/scratch.js';
import { TestServer } from '../../support/server.js';

const STOCK = readFileSync(new URL('stock.conf', import.meta.url), 'utf8');

test("a file like Kapacitor's packaged one starts the server, which contacts only InfluxDB", async () => {
  const sink = await scratchSink((_, response) => response.end('{"results":[{"statement_id":0}]}'));
  const toml = STOCK.replaceAll('$SINK', new URL(sink.url).host);
  const server = await TestServer.start();
  mkdirSync(`${server.folder}/load`);
  await server.restart(toml);
  await server.define('t', `stream|from()|alert().crit(lambda: TRUE).topic('pumps')`);
  await server.write('m v=1 1');
  expect((await server.get('alerts/topics/pumps')).level).toBe('CRITICAL');
  await sink.waitFor(1);
  expect(server.logLines.filter((line) => line.includes('lvl=error'))).toEqual([]);
  expect(new Set(sink.received.map(({ path }) => path))).toEqual(new Set(['/query']));

  const { warnings } = loadConfig(toml.replaceAll('$DIR', server.folder));
  for (const section of ['fluxtask', 'scraper', 'consul']) expect(warnings.join()).toContain(`[${section}]`);
});
