import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import type { ScaleTarget } from '../../../pipeline/nodes/external/services.js';
import { STOP_GRACE } from '../../../pipeline/pacer.js';
import { VirtualClock } from '../../../pipeline/virtual-clock.js';
import { loadConfig } from '../../../server/config/load.js';
import type { Section } from '../../../server/config/section.js';
import { Autoscaling } from '../../../server/external/autoscale/autoscaling.js';
import { kubernetesAccess } from '../../../server/external/autoscale/kubernetes.js';
import { kubernetesSection } from '../../../server/external/sections.js';
import { HttpClient } from '../../../server/net/http-client.js';
import { compile, Rig } from '../../support/rig.js';
import { scratchFolder, scratchSink } from '../../support/scratch.js';
import { TestServer } from '../../support/server.js';
import { autoScalingApi, dockerApi, kubernetesApi } from './mocks.js';

afterEach(() => vi.unstubAllEnvs());

function serviceFor(toml: string) {
  let { config } = loadConfig(toml);
  const http = new HttpClient();
  onTestFinished(() => http.close());
  const clock = new VirtualClock();
  const source = { sections: config.sections, get: <Value>(section: Section<Value>) => config.get(section) };
  const reconfigure = (changed: string) => {
    config = loadConfig(changed).config;
  };
  return { autoscale: new Autoscaling({ config: source, clock, http }), clock, reconfigure };
}

const scalerFor = (toml: string, target: ScaleTarget) => serviceFor(toml).autoscale.open(target);

const kubernetes = (urls: string[], token = 'the-token') =>
  `[[kubernetes]]\nenabled = true\napi-servers = ${JSON.stringify(urls)}\ntoken = "${token}"`;
const DEPLOYMENTS = { platform: 'kubernetes', cluster: '', namespace: 'shop', kind: 'deployments' } as const;

describe('Kubernetes', () => {
  test.each(['deployments', 'replicasets', 'replicationcontrollers'])(
    'a task scales %s up from 0',
    async (kind) => {
      const counts = new Map([[`default/${kind}/web`, 0]]);
      const api = await scratchSink(kubernetesApi(counts, 'the-token'));
      const server = await TestServer.start(kubernetes([`${api.url}/`]));
      const node = `k8sAutoscale().kind('${kind}').resourceNameTag('app').replicas(lambda: "n")`;
      await server.define('scale', `stream|from()|${node}`);
      await server.write('m,app=web n=5i 1', 'm,app=web n=5i 2', 'm,app=web n=3i 3');
      await server.stop();
      expect([...counts.values()]).toEqual([3]);
      expect(api.received.map(({ method }) => method)).toEqual(['GET', 'PATCH', 'PATCH']);
    },
  );

  test('keeps a name within its step of the path', async () => {
    const api = await scratchSink(kubernetesApi(new Map([['shop/deployments/a b?#%', 2]]), 'the-token'));
    const scaler = scalerFor(kubernetes([api.url]), DEPLOYMENTS);
    expect(await scaler.count('a b?#%')).toBe(2);
    for (const name of ['.', '..', '../replicasets/web']) {
      await expect(scaler.setCount(name, 1)).rejects.toThrow('not a valid name');
    }
    expect(api.received).toHaveLength(1);
  });

  test('reads the section at each call, and shows no token in an error', async () => {
    const api = await scratchSink(kubernetesApi(new Map([['shop/deployments/web', 2]]), 'the-token'));
    const { autoscale, reconfigure } = serviceFor(kubernetes([api.url], 'expired-token'));
    const scaler = autoscale.open(DEPLOYMENTS);
    await expect(scaler.count('web')).rejects.toThrow(/answered 401.*bad Bearer \[REDACTED\]/);
    reconfigure(kubernetes([api.url]));
    expect(await scaler.count('web')).toBe(2);
    reconfigure('');
    await expect(scaler.count('web')).rejects.toThrow('no enabled [[kubernetes]] section');
  });

  test('turns to the next server and stays with it', async () => {
    const broken = await scratchSink((_, response) => response.writeHead(503).end());
    const api = await scratchSink(kubernetesApi(new Map([['shop/deployments/web', 2]]), 'the-token'));
    const scaler = scalerFor(kubernetes([broken.url, api.url]), DEPLOYMENTS);
    expect(await scaler.count('web')).toBe(2);
    await expect(scaler.count('other')).rejects.toThrow('answered 404');
    expect(broken.received).toHaveLength(1);
  });

  test("finds the API from within a pod, and follows its account's token", () => {
    const [cluster] = loadConfig('[kubernetes]\nenabled = true\nin-cluster = true').config.get(
      kubernetesSection,
    );
    const folder = scratchFolder();
    vi.stubEnv('KUBERNETES_SERVICE_HOST', '');
    expect(() => kubernetesAccess(cluster, folder)).toThrow('only a pod');
    vi.stubEnv('KUBERNETES_SERVICE_HOST', '::1');
    vi.stubEnv('KUBERNETES_SERVICE_PORT', '6443');
    for (const token of ['first', 'second']) {
      writeFileSync(join(folder, 'token'), token);
      expect(kubernetesAccess(cluster, folder)).toEqual({
        'api-servers': ['https://[::1]:6443'],
        token,
        'ca-path': join(folder, 'ca.crt'),
      });
    }
  });

  test('an API that hangs holds up neither other tasks nor, for long, a stop', async () => {
    const api = await scratchSink(() => {});
    const { autoscale, clock } = serviceFor(kubernetes([api.url]));
    const script = `stream|from()|k8sAutoscale().resourceName('web').replicas(lambda: 2)`;
    const rig = await Rig.start(script, { services: { autoscale } });
    const hung = rig.task;
    await rig.start(compile('stream|from()'), undefined, 'other');
    await rig.play('m v=1 1', 'm v=1 2');
    await api.waitFor(1);
    expect(rig.output).toEqual(['m v=1 1', 'm v=1 2']);

    const stopped = hung.stop();
    await new Promise(setImmediate);
    clock.advance(STOP_GRACE);
    await stopped;
    expect(hung.statistics().nodes.get('k8s_autoscale2')?.counters.get('errors')).toBe(2);
    expect(api.received).toHaveLength(1);
  });
});

describe('Docker Swarm', () => {
  const specWith = (mode: string) =>
    `{"Name":"web","Mode":${mode},"Labels":{"__proto__":"x"},"TaskTemplate":{"ForceUpdate":18446744073709551615}}`;

  async function swarmOf(mode: string, versions = { oldest: 44, newest: 52 }) {
    const service = { id: 'db3f9k2l1m0n8p7q6r5s4t3u2', name: 'web', version: 7, spec: specWith(mode) };
    const api = await scratchSink(dockerApi([service], versions));
    const toml = `[[swarm]]\nenabled = true\nid = "main"\nservers = ["${api.url}"]`;
    return { service, scaler: scalerFor(toml, { platform: 'swarm', cluster: 'main' }) };
  }

  test.each([
    { oldest: 44, newest: 52 },
    { oldest: 12, newest: 30 },
  ])('changes only the count, on an engine of API 1.$newest', async (versions) => {
    const { service, scaler } = await swarmOf('{"Replicated":{"Replicas":2}}', versions);
    expect(await scaler.count('web')).toBe(2);
    await scaler.setCount('web', 3);
    await scaler.setCount('db3f9k2l1m0n', 4);
    expect(service.spec).toBe(specWith('{"Replicated":{"Replicas":4}}'));
  });

  test('scales neither a global service nor one whose id happens to begin with the name', async () => {
    const { scaler } = await swarmOf('{"Global":{}}');
    await expect(scaler.count('web')).rejects.toThrow('only a replicated service');
    await expect(scaler.setCount('db', 3)).rejects.toThrow('no such service');
  });
});

describe('EC2', () => {
  const account = { region: 'eu-west-1', id: 'AKIDEXAMPLE', secret: 'very/secret+key' };
  const ec2For = (url: string, keys = '') =>
    scalerFor(`[[ec2]]\nenabled = true\nregion = "eu-west-1"\nendpoint = "${url}"\n${keys}`, {
      platform: 'ec2',
      cluster: '',
    });

  test("signs with the section's keys, and keeps a name as text", async () => {
    vi.stubEnv('AWS_SESSION_TOKEN', 'of-another-account');
    const name = 'wörk ers&DesiredCapacity=0+*';
    const counts = new Map([[name, 2]]);
    const api = await scratchSink(autoScalingApi(counts, account));
    const scaler = ec2For(api.url, `access-key = "${account.id}"\nsecret-key = "${account.secret}"`);
    expect(await scaler.count(name)).toBe(2);
    await scaler.setCount(name, 5);
    expect(counts.get(name)).toBe(5);
    await expect(scaler.count('other')).rejects.toThrow('no such Auto Scaling group');
  });

  test('falls back on the variables, and shows no session token in an error', async () => {
    const api = await scratchSink(
      autoScalingApi(new Map([['web', 2]]), { ...account, sessionToken: 'session' }),
    );
    vi.stubEnv('AWS_ACCESS_KEY_ID', '');
    expect(() => ec2For(api.url)).toThrow('needs access-key and secret-key');
    vi.stubEnv('AWS_ACCESS_KEY_ID', account.id);
    vi.stubEnv('AWS_SECRET_ACCESS_KEY', account.secret);
    vi.stubEnv('AWS_SESSION_TOKEN', 'session');
    const scaler = ec2For(api.url);
    expect(await scaler.count('web')).toBe(2);
    vi.stubEnv('AWS_SECRET_ACCESS_KEY', 'wrong');
    await expect(scaler.count('web')).rejects.toThrow(/403: SignatureDoesNotMatch: Check your key\.$/);
  });
});

describe('the sections', () => {
  test("load as Kapacitor's stock file has them, and let no task start", () => {
    const { autoscale } = serviceFor(`
      [kubernetes]
      enabled = false
      [[swarm]]
      enabled = false
      id = ""
      servers = ["http://localhost:2376"]
      [[ec2]]
      enabled = false
      id = "myec2"
      region = "us-east-1"
      access-key = ""
      profile = ""
      refresh-interval = "1m0s"
      port = 80`);
    expect(() => autoscale.open(DEPLOYMENTS)).toThrow('no enabled [[kubernetes]] section');
    expect(() => autoscale.open({ platform: 'ec2', cluster: 'myec2' })).toThrow("with the id 'myec2'");
  });

  test('are chosen by their id alone', () => {
    const { autoscale } = serviceFor(`${kubernetes(['http://127.0.0.1:1'])}\nid = "live"`);
    expect(() => autoscale.open(DEPLOYMENTS)).toThrow(".cluster('live')");
  });

  test.each([
    ['kubernetes', '', 'api-servers: needs at least one URL'],
    ['kubernetes', 'in-cluster = true\ntoken = "x"', 'token: cannot be set together with in-cluster'],
    ['swarm', 'servers = ["manager:2376"]', 'servers: expected a URL'],
    ['ec2', 'region = "example.com/"', 'region: expected a region'],
    ['ec2', 'region = "us-east-1"\naccess-key = "x"', 'secret-key: must be set together'],
  ])('refuse [[%s]] with %j', (name, keys, message) => {
    expect(() => loadConfig(`[[${name}]]\nenabled = true\n${keys}`)).toThrow(message);
  });
});
