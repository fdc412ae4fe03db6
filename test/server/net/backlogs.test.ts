import { expect, onTestFinished, test, vi } from 'vitest';
import { SECOND } from '../../../pipeline/model/duration.js';
import { VirtualClock } from '../../../pipeline/virtual-clock.js';
import { loadConfig } from '../../../server/config/load.js';
import { Clusters } from '../../../server/influx/clusters.js';
import { HttpClient } from '../../../server/net/http-client.js';
import { HttpPosts } from '../../../server/net/http-posts.js';
import { SendQueues } from '../../../server/net/send-queue.js';
import { startSink } from '../../../tools/sink.js';
import { recovering, stateOf } from '../../support/restarts.js';
import { Rig } from '../../support/rig.js';
import { scratchSink } from '../../support/scratch.js';

const POST = `stream|from()|httpPost().endpoint('hook')`;
const WRITE = `stream|from()|influxDBOut().precision('s').buffer(1)`;

function servicesFor(url: string) {
  const { config } = loadConfig(`[[influxdb]]\nurls = ["${url}"]\ntoken = "hush"
[[httppost]]\nendpoint = "hook"\nurl = "${url}/hush"\nheaders = { X-Key = "hush" }
row-template = "hush v={{ range .Values }}{{ .v }}{{ end }}"`);
  const [wall, http] = [new VirtualClock(), new HttpClient()];
  onTestFinished(() => http.close());
  const queues = new SendQueues(wall);
  return {
    wall,
    services: { http: new HttpPosts(config, http, queues), influx: new Clusters(config, http, queues) },
  };
}
const valuesAt = (sink: { received: { body: string }[] }) =>
  sink.received.map(({ body }) => Number(/v=(\d+)/.exec(body)?.[1]));

/** What a healthy receiver gets from a task with that state. */
async function sentFrom(script: string, state: unknown) {
  const sink = await scratchSink();
  const { rig } = await recovering(script, state, servicesFor(sink.url));
  await rig.task.suspend();
  return valuesAt(sink);
}

test.each([POST, `${POST}.codeField('code')`, WRITE])(
  '%s saves what a hung receiver has not confirmed',
  async (script) => {
    const sink = await scratchSink(({ body }, response) => body.includes('v=1') && response.end());
    const options = servicesFor(sink.url);
    const rig = await Rig.start(script, options);
    rig.write('m v=1 1\nm v=2 2\nm v=3 3');
    await sink.waitFor(2);
    const checkpoint = stateOf(rig.task);
    const suspended = rig.task.suspend();
    await new Promise(setImmediate);
    options.wall.advance(5 * SECOND);
    await suspended;
    const last = stateOf(rig.task);
    rig.task.release();
    expect(JSON.stringify(last)).not.toContain('hush');
    expect([await sentFrom(script, checkpoint), await sentFrom(script, last)]).toEqual([
      [2, 3],
      [2, 3],
    ]);
    expect([valuesAt(sink), rig.logs]).toEqual([[1, 2], []]);
  },
);

test.each([POST, `${POST}.codeField('code')`, 'stream|from()|influxDBOut()'])(
  '%s sends at a shutdown, and not again',
  async (script) => {
    const sink = await scratchSink();
    const rig = await Rig.start(script, servicesFor(sink.url));
    rig.write('m v=1 1');
    await rig.task.suspend();
    expect([valuesAt(sink), await sentFrom(script, stateOf(rig.task))]).toEqual([[1], []]);
  },
);

test.each([POST, WRITE])('%s tries once more at a shutdown, and keeps what is refused', async (script) => {
  const sink = await scratchSink((_, response) => response.writeHead(503).end());
  const rig = await Rig.start(script, servicesFor(sink.url));
  rig.write('m v=1 1\nm v=2 2');
  await vi.waitUntil(() => rig.logs.length);
  await rig.task.suspend();
  expect([valuesAt(sink), await sentFrom(script, stateOf(rig.task))]).toEqual([
    [1, 1],
    [1, 2],
  ]);
});

test('a fast input that waits for caughtUp loses nothing', async () => {
  const sink = await scratchSink();
  const rig = await Rig.start(WRITE, servicesFor(sink.url));
  for (let count = 0; count < 40; count++) {
    rig.write(`m v=${count},s="${'x'.repeat(2 ** 20)}" 1`);
    await rig.task.caughtUp();
  }
  await rig.task.stop();
  expect(valuesAt(sink)).toEqual([...Array(40).keys()]);
});

test('a missed run is tried again while nothing listens', async () => {
  const script = `batch|query('SELECT v FROM m').period(10s).every(10s)`;
  const gone = await startSink();
  await gone.close();
  const options = servicesFor(gone.url);
  const { rig, goLive } = await recovering(script, stateOf((await Rig.start(script, options)).task), options);
  goLive(10 * SECOND);
  await rig.play('wait 0s');
  await vi.waitUntil(() => rig.statistics('query1').errors);
  const answer = '{"results":[{"series":[{"name":"m","columns":["time"]}]}]}';
  const influx = await startSink((_, response) => response.end(answer), Number(new URL(gone.url).port));
  onTestFinished(() => influx.close());
  await rig.play('wait 2s');
  await vi.waitFor(() => expect(rig.output).toEqual(['batch m 10']));
});
