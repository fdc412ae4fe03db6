import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT_ROOT } from '../../../tools/daemon.js';
import { freePort } from '../../../tools/process.js';
import { Client } from '../../support/client.js';
import { scratchDaemon, scratchSink } from '../../support/scratch.js';

const example = (path: string) => JSON.stringify(join(PROJECT_ROOT, 'examples', path));

test("the built server loads its later parts and a user's module, and they share its objects", async () => {
  const [sink, port] = [await scratchSink(), await freePort()];
  const config = `
[udf]
  modules = [${example('module/nodes.mjs')}]
[udf.functions.peak]
  prog = ${JSON.stringify(process.execPath)}
  args = [${example('udf/peak.mjs')}]
  timeout = "10s"
[[bitflow]]
  enabled = true
  bind-address = "127.0.0.1:${port}"
  database = "db"`;
  const { url } = await scratchDaemon({ config });
  const script = `stream|from()|smooth('v')@peak().field('v').as('most')|httpPost('${sink.url}')`;
  await new Client(url).define('t', script);
  connect(port, '127.0.0.1').end('time,tags,v\n2024-05-01 12:00:00,host=db,20\n');
  const [{ body }] = await sink.waitFor(1);
  const { columns, values } = JSON.parse(body).series[0];
  expect(values[0][columns.indexOf('most')]).toBe(20);
});
