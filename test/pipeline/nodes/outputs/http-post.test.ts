import { expect, test } from 'vitest';
import { SECOND } from '../../../../pipeline/model/duration.js';
import type { HttpEndpoint, HttpPost, HttpService } from '../../../../pipeline/nodes/outputs/http-service.js';
import { testCases, testRefusals } from '../../../support/node-cases.js';
import { stateOf } from '../../../support/restarts.js';
import { Rig } from '../../../support/rig.js';

const body = (value: number) =>
  `{"series":[{"name":"m","columns":["time","v"],"values":[["1970-01-01T00:00:01Z",${value}]]}]}`;

async function startWith(script: string, endpoint?: HttpEndpoint, answer = async () => 200) {
  const posts: HttpPost[] = [];
  const http: HttpService = {
    endpoint: () => endpoint as HttpEndpoint,
    open: () => ({ enqueue: (post) => posts.push(post), send: answer, close: async (pending) => pending }),
  };
  return { rig: await Rig.start(script, { services: { http } }), posts };
}

testCases({
  'posts each point in order and passes it on': {
    script: `stream|from()|httpPost('http://sink/')`,
    input: ['m v=1 1', 'm v=2 1'],
    output: ['m v=1 1', `POST http://sink/ ${body(1)}`, 'm v=2 1', `POST http://sink/ ${body(2)}`],
  },
  'an empty codeField is none': {
    script: `stream|from()|httpPost('http://sink/').codeField('')`,
    input: ['m v=1 1'],
    output: ['m v=1 1', `POST http://sink/ ${body(1)}`],
  },
  'with codeField, a barrier still comes before its deletion': {
    script: `stream|from()|barrier().idle(10s).delete(TRUE)|httpPost('http://sink/').codeField('code')|window().period(5s).every(5s)`,
    input: ['m v=1 1', 'wait 10s'],
    output: [`POST http://sink/ ${body(1)}`, 'batch m 6', '  m code=200i,v=1 1'],
  },
  'codeField gives each point of a batch the status': {
    script: `stream|from()|window().period(1s)|httpPost('http://sink/').codeField('code')`,
    input: ['m v=1 1'],
    output: [`POST http://sink/ ${body(1)}`, 'batch m 1', '  m code=200i,v=1 1'],
  },
});

test('the URL is a template, and the defaults apply', async () => {
  const url = 'http://sink/{{ .Name }}/{{ .Tags.host }}/{{ range .Values }}{{ .v }}{{ end }}';
  const { rig, posts } = await startWith(`stream|from()|httpPost('${url}')`);
  await rig.play('m,host=a v=7i 1');
  expect(posts).toMatchObject([
    {
      url: 'http://sink/m/a/7',
      headers: [['Content-Type', 'application/json']],
      timeout: 10 * SECOND,
      captureResponse: false,
    },
  ]);
});

test("a row template gives the body, and the node's headers come after the endpoint's", async () => {
  const endpoint = { url: 'http://sink/', headers: new Map([['X-Key', 'a']]), rowTemplate: '{{ .Name }}!' };
  const script = `stream|from()|httpPost().endpoint('e').header('X-Key', 'b').timeout(1s).captureResponse()`;
  const { rig, posts } = await startWith(script, endpoint);
  await rig.play('m v=1 1');
  const headers = [
    ['X-Key', 'a'],
    ['X-Key', 'b'],
  ];
  expect(posts).toEqual([
    { url: 'http://sink/', body: 'm!', headers, timeout: SECOND, captureResponse: true },
  ]);
});

test('a point that cannot be posted goes on with the status 0', async () => {
  const script = `stream|from()|httpPost('http://sink/{{ index .Values 5 }}').codeField('code')`;
  const { rig } = await startWith(script);
  await rig.play('m v=1 1');
  expect(rig.output).toEqual(['m code=0i,v=1 1']);
  expect(rig.statistics('http_post2').errors).toBe(1);
});

test('a barrier does not overtake a point that awaits its status', async () => {
  let answer = (_status: number) => {};
  const answered = new Promise<number>((resolve) => {
    answer = resolve;
  });
  const script = `stream|from()|barrier().idle(10s)|httpPost('http://sink/').codeField('code')|window().period(5s).every(5s)`;
  const { rig } = await startWith(script, undefined, () => answered);
  await rig.play('m v=1 1', 'wait 10s');
  answer(404);
  await rig.task.stop();
  expect(rig.output).toEqual(['batch m 6', '  m code=404i,v=1 1']);
});

test('a barrier and a deletion are saved behind the point that awaits its status', async () => {
  const script = `stream|from()|barrier().idle(10s).delete(TRUE)|httpPost('http://sink/').codeField('code')|window().period(5s).every(5s)|httpPost('http://last/')`;
  const { rig } = await startWith(script, undefined, () => new Promise(() => {}));
  await rig.play('m v=1 1', 'wait 10s');
  const restored = new Rig({}, rig.clock);
  await restored.start(rig.task.graph, stateOf(rig.task));
  await restored.task.caughtUp();
  expect(restored.output.at(-1)).toMatch(/^POST http:\/\/last\/ .*200,1\]/);
  expect(restored.statistics('window4').working_cardinality).toBe(0);
});

test('an unknown endpoint keeps the task from starting', async () => {
  await expect(Rig.start(`stream|from()|httpPost().endpoint('gone')`)).rejects.toThrow(
    'there is no endpoint gone',
  );
});

testRefusals([
  ['stream|from()|httpPost()', 'needs a URL or .endpoint()'],
  [`stream|from()|httpPost('http://a/').endpoint('e')`, 'not both'],
  [`stream|from()|httpPost('http://a/', 'http://b/')`, 'too many arguments'],
  [`stream|from()|httpPost('http://a/{{')`, 'bad template'],
  [`stream|from()|httpPost('http://a/').header('Authenticate', 'x')`, 'may not set authenticate'],
  [`stream|from()|httpPost('http://a/').header('a b', 'x')`, 'cannot send a header named'],
]);
