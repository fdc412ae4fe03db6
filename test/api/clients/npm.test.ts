import { InfluxDB as ClientV2, Point as PointV2 } from '@influxdata/influxdb-client';
import { InfluxDBClient as ClientV3, Point as PointV3 } from '@influxdata/influxdb3-client';
import { InfluxDB as ClientV1 } from 'influx';
import { expect, onTestFinished, test, vi } from 'vitest';
import { TestServer } from '../../support/server.js';

const TIME = new Date('2023-11-15T12:00:00.123Z');
const HOST = 'a b,c=d';
const NOTE = 'said "hi" \\ é';

/** This client takes no raw line, so its bad point is one without fields. */
async function writeV1(url: string, line?: string) {
  const client = new ClientV1(`${url}/db`);
  const fields = line ? {} : { count: 3, load: 0.5, note: NOTE, up: true };
  await client.createDatabase('db');
  await client.writePoints([{ measurement: 'cpu', tags: { host: HOST }, fields, timestamp: TIME }], {
    retentionPolicy: 'autogen',
    precision: 'ms',
  });
}

async function writeV2(url: string, line?: string) {
  const writer = new ClientV2({ url, token: 'any' }).getWriteApi('org', 'db/autogen', 'us', {
    gzipThreshold: 0,
  });
  const point = new PointV2('cpu').tag('host', HOST).timestamp(TIME);
  point.uintField('count', 3).floatField('load', 0.5).stringField('note', NOTE).booleanField('up', true);
  if (line) writer.writeRecord(line);
  else writer.writePoint(point);
  await writer.close();
}

const writeV3 = (useV2Api: boolean) => async (url: string, line?: string) => {
  const client = new ClientV3({ host: url, token: 'any', database: 'db', writeOptions: { useV2Api } });
  const point = PointV3.measurement('cpu').setTag('host', HOST).setTimestamp(TIME);
  point
    .setIntegerField('count', 3)
    .setFloatField('load', 0.5)
    .setStringField('note', NOTE)
    .setBooleanField('up', true);
  await client.write(line ?? point).finally(() => client.close());
};

test.each([
  ['influx', writeV1],
  ['@influxdata/influxdb-client', writeV2],
  ["@influxdata/influxdb3-client, on InfluxDB 2's route,", writeV3(true)],
  ["@influxdata/influxdb3-client, on InfluxDB 3's route,", writeV3(false)],
])('%s writes a point, and is told why a bad one is refused', async (_, write) => {
  const server = await TestServer.start();
  await server.define('t', `stream|from()|httpOut('last')`);
  await write(server.url);
  expect((await server.get('tasks/t/last')).series).toEqual([
    {
      name: 'cpu',
      tags: { host: HOST },
      columns: ['time', 'count', 'load', 'note', 'up'],
      values: [[TIME.toISOString(), 3, 0.5, NOTE, true]],
    },
  ]);
  // The clients also print what they throw.
  const printing = vi.spyOn(console, 'error').mockReturnValue();
  onTestFinished(() => printing.mockRestore());
  await expect(write(server.url, 'cpu load=oops')).rejects.toThrow('unable to parse line 1');
});
