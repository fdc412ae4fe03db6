import { PassThrough, Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { freePort } from '../../../tools/process.js';
import { scratchSink } from '../../support/scratch.js';
import { TestServer } from '../../support/server.js';
import { client, csv, eventually, HOST, linesOf, peer, run, start, undated, workIn } from './support.js';

const LISTEN = `listen://${HOST}:0`;
const HEADER = 'time,tags,v';
const INPUT = csv(HEADER, '1,host=mypc,1', '2,host=other,2', '3,host=mypc,3');

async function asLines(binary = '') {
  const { stdout } = await run('- -> csv://-', { stdin: Readable.from([Buffer.from(binary, 'latin1')]) });
  return undated(stdout);
}

test.each([
  [
    'inputfile.csv -> filter(host=mypc) -> avg() -> PEER',
    ['time,tags,v,v_avg', '1,host=mypc,1,1', '3,host=mypc,3,2'],
  ],
  [
    '{\n\tinput1.csv -> avg();\n\tinput2.csv -> filter(host=mypc) -> PEER\n}',
    [HEADER, '1,host=mypc,1', '3,host=mypc,3'],
  ],
])('%s sends binary', async (script, expected) => {
  workIn({ 'inputfile.csv': INPUT, 'input1.csv': INPUT, 'input2.csv': INPUT });
  const { address, received } = await peer();
  expect((await run(script.replace('PEER', address))).code).toBe(0);
  await eventually(async () => expect(await asLines(received[0])).toEqual(expected));
  expect(received[0]).toMatch(/^timB\n/);
});

test('a pipeline ends while its neighbour listens on', async () => {
  workIn({ 'input.csv': INPUT });
  const { address, received, sockets } = await peer();
  const { port, stop } = start(`{ input.csv -> { avg(); max() } -> ${address}; ${LISTEN} -> output.csv }`);
  await eventually(() => expect(sockets[0]?.readableEnded).toBe(true));
  expect((await asLines(received[0])).slice(-2)).toEqual(['time,tags,v,v_max', '3,host=mypc,3,3']);
  (await client(await port())).socket.write(INPUT);
  await eventually(() => expect(linesOf('output.csv')).toEqual(undated(INPUT)));
  expect((await stop()).code).toBe(0);
});

test('a merged stream ends when all its sources have', async () => {
  workIn({ 'a.csv': INPUT });
  const { port, done } = start(['-tcp-limit=1', `{ a.csv -> sum(); ${LISTEN} } -> sum() -> out.csv`]);
  (await client(await port())).socket.end(csv(HEADER, '9,,10'));
  await done;
  expect(linesOf('out.csv')[1]).toMatch(/,16$/);
});

test('bad data closes only its connection, and senders can be limited', async () => {
  const { port, printed } = start(['-listen-limit', '2', '-source-tag', 'from', `${LISTEN} -> csv://-`]);
  const [good, bad] = [await client(await port()), await client(await port())];
  await (await client(await port())).closed;
  good.socket.write(csv(HEADER));
  bad.socket.write('junk');
  await bad.closed;
  good.socket.write(csv('1,,7'));
  await eventually(() =>
    expect(undated(printed.stdout)[1]).toBe(`1,from=${HOST}:${good.socket.localPort},7`),
  );
  expect(printed.stderr).toContain('expected CSV');
});

test('a connecting source dials until it is answered, and again after bad data', async () => {
  const port = await freePort();
  const { done, printed } = start(['-tcp-limit', '3', `${HOST}:${port} -> csv://-`]);
  await eventually(() => expect(printed.stderr).toContain('cannot connect'));
  const answers = [csv(HEADER, '1,,1'), 'junk', csv('time,u', '2,2')];
  await peer((socket) => socket.end(answers.shift() ?? ''), port);
  expect(undated((await done).stdout)).toEqual([HEADER, '1,,1', 'time,tags,u', '2,,2']);
});

test('a failed dial ends a run from stdin, but only a connection of a TCP source', async () => {
  const target = await freePort();
  const failed = await run(`- -> ${HOST}:${target}`, { stdin: INPUT });
  expect(failed).toMatchObject({ code: 1, stderr: expect.stringContaining('cannot connect') });
  const { port, stop } = start(`${LISTEN} -> tcp+csv://${HOST}:${target}`);
  const first = await client(await port());
  first.socket.write(INPUT);
  await first.closed;
  const { received } = await peer(undefined, target);
  (await client(await port())).socket.write(INPUT);
  await eventually(() => expect(received).toEqual([INPUT]));
  expect((await stop()).code).toBe(0);
});

test('a listening sink replays its newest samples, and closes at the end', async () => {
  const stdin = new PassThrough();
  const { port, done } = start(['-listen-buffer', '2', `- -> csv+${LISTEN}`], { stdin });
  const early = await client(await port());
  stdin.write(INPUT);
  await eventually(() => expect(early.received).toContain(',3\n'));
  early.socket.resetAndDestroy();
  const late = await client(await port());
  await eventually(() => expect(late.received).not.toBe(''));
  stdin.end(csv('time,u', '4,4'));
  await late.closed;
  expect(undated(late.received)).toEqual([HEADER, '2,host=other,2', '3,host=mypc,3', 'time,tags,u', '4,,4']);
  expect((await done).code).toBe(0);
});

test.each(['listen://TAKEN', 'empty://x -> listen://TAKEN'])('%s is fatal', async (script) => {
  const { code, stderr } = await run(script.replace('TAKEN', (await peer()).address));
  expect([code, stderr]).toEqual([1, expect.stringContaining('cannot listen')]);
});

test.each([
  [[503, 503, 204], 0],
  [[400], 1],
  [Array(10).fill(503), 1],
])('a server that answers %j ends the run with %d', async (statuses, code) => {
  const answers = [...statuses];
  const sink = await scratchSink((_, response) => response.writeHead(answers.shift()).end());
  const result = await run(`- -> farad://me:secret@${new URL(sink.url).host}/db/rp`, {
    stdin: csv(HEADER, '1,a=b,1', '2,,2'),
  });
  expect([result.code, result.stderr.includes('secret')]).toEqual([code, false]);
  const request = {
    body: 'bitflow,a=b v=1 1000000000\nbitflow v=2 2000000000\n',
    headers: { authorization: `Basic ${btoa('me:secret')}` },
  };
  expect(sink.received).toMatchObject(statuses.map(() => request));
});

test.each(['farad://API/db', 'tcp+csv://INPUT', 'tcp+bin://INPUT'])(
  '%s reaches the tasks of a server',
  async (sink) => {
    const input = `${HOST}:${await freePort()}`;
    const server = await TestServer.start(
      `[[bitflow]]\nenabled = true\nbind-address = "${input}"\ndatabase = "db"`,
    );
    const script = "stream|from().measurement('cpu')|httpOut('last')";
    await server.define('t', script, { dbrps: [{ db: 'db', rp: 'autogen' }] });
    const target = sink.replace('API', new URL(server.url).host).replace('INPUT', input);
    expect((await run(`- -> tags(_measurement=cpu) -> ${target}`, { stdin: INPUT })).code).toBe(0);
    const last = { name: 'cpu', tags: { host: 'mypc' }, values: [['1970-01-01T00:00:03Z', 3]] };
    await eventually(async () => expect(await server.get('tasks/t/last')).toMatchObject({ series: [last] }));
  },
);

test("bad data closes a connection to the server's input", async () => {
  const port = await freePort();
  const server = await TestServer.start(`[[bitflow]]\nenabled = true\nbind-address = "${HOST}:${port}"`);
  const sender = await client(port);
  sender.socket.write(csv(HEADER, '1,,x'));
  await sender.closed;
  expect(server.logLines.join('')).toContain('line 2: expected a number');
});

test('a time beyond line protocol is not sent to a server', async () => {
  const sink = await scratchSink((_, response) => response.writeHead(204).end());
  const { code, stderr } = await run(`- -> farad://${new URL(sink.url).host}/db`, {
    stdin: 'time,v\n9999-01-01,1\n',
  });
  expect([code, stderr, sink.received]).toEqual([1, expect.stringContaining('cannot hold the time'), []]);
});
