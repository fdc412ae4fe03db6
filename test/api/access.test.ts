import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { request as plainRequest } from 'node:http';
import { request as secureRequest } from 'node:https';
import { SignJWT } from 'jose';
import { describe, expect, test } from 'vitest';
import { needProgram } from '../support/programs.js';
import { TestServer } from '../support/server.js';

const USERS = '[auth]\nenabled = true\nbcrypt-cost = 4\n';
const dbrps = [{ db: 'db', rp: 'autogen' }];
const basic = (name: string, password = 'pässword') => ({
  Authorization: `Basic ${Buffer.from(`${name}:${password}`).toString('base64')}`,
});

/** Unlike fetch, this can set any header and any TLS option. */
function statusOf(url: string, options: object) {
  return new Promise((resolve, reject) => {
    const send = url.startsWith('https') ? secureRequest : plainRequest;
    send(url, { agent: false, ...options }, (answer) => resolve(answer.resume().statusCode))
      .on('error', reject)
      .end();
  });
}

async function serverWithUsers(http = '') {
  const server = await TestServer.start(USERS);
  const users = {
    root: { type: 'admin' },
    agent: { permissions: ['write_points'] },
    'dev@site': { permissions: ['api'] },
    nobody: {},
  };
  for (const [name, rights] of Object.entries(users))
    await server.call('POST', 'users', { name, password: 'pässword', ...rights });
  await server.restart(`${USERS}[http]\nauth-enabled = true\n${http}`);
  return server;
}

describe('with authentication', () => {
  test('every route refuses a request without credentials', async () => {
    const server = await serverWithUsers();
    const routes: Record<string, string[]> = (await server.call('GET', ':routes', undefined, basic('root')))
      .body;
    for (const [path, methods] of Object.entries(routes)) {
      for (const method of methods)
        expect([method, path, (await server.call(method, path)).status]).toEqual([method, path, 401]);
    }
    expect((await server.call('OPTIONS', 'tasks')).status).toBe(200);
  });

  test('each permission opens its own routes', async () => {
    const server = await serverWithUsers();
    const requests = [
      ['GET', 'ping'],
      ['POST', '/write?db=db'],
      ['GET', 'tasks'],
      ['GET', 'config/'],
      ['DELETE', 'users/absent'],
    ];
    const statuses = async (name: string, password?: string) => {
      const answers = await Promise.all(
        requests.map(([method, path]) => server.call(method, path, undefined, basic(name, password))),
      );
      return answers.map(({ status }) => status);
    };
    expect(await statuses('root')).toEqual([204, 204, 200, 200, 204]);
    expect(await statuses('agent')).toEqual([204, 204, 403, 403, 403]);
    expect(await statuses('dev@site')).toEqual([204, 403, 200, 403, 403]);
    expect(await statuses('nobody')).toEqual([403, 403, 403, 403, 403]);
    expect(await statuses('root', 'wrong')).toEqual([401, 401, 401, 401, 401]);
  });

  test('a password works as parameters and as a token, until it is changed', async () => {
    const server = await serverWithUsers();
    await server.call('PATCH', 'users/agent', { password: 'first' }, basic('root'));
    const statuses = async () => [
      (await server.call('POST', '/write?db=db&u=agent&p=first')).status,
      (await server.call('POST', '/api/v2/write?bucket=db', '', { Authorization: 'Token agent:first' }))
        .status,
      (await server.call('POST', '/api/v3/write_lp?db=db', '', { Authorization: 'Bearer agent:first' }))
        .status,
    ];
    expect(await statuses()).toEqual([204, 204, 204]);
    await server.call('PATCH', 'users/agent', { password: 'second' }, basic('root'));
    expect(await statuses()).toEqual([401, 401, 401]);
  });

  test.each([
    ['s3cret', { username: 'root', exp: 1_700_000_060 }, 's3cret', 204],
    ['s3cret', { username: 'root', exp: 1_699_999_999 }, 's3cret', 401],
    ['s3cret', { username: 'root' }, 's3cret', 401],
    ['s3cret', { username: 'absent', exp: 1_700_000_060 }, 's3cret', 401],
    ['s3cret', { username: 'root', exp: 1_700_000_060 }, 'other', 401],
    ['', { username: 'root', exp: 1_700_000_060 }, '\0', 401],
  ])('with the secret %j, the JWT %j signed with %j gets %d', async (secret, claims, key, status) => {
    const server = await serverWithUsers(`shared-secret = "${secret}"`);
    const jwt = await new SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.from(key));
    expect((await server.call('GET', 'ping', undefined, { Authorization: `Bearer ${jwt}` })).status).toBe(
      status,
    );
  });

  test('the server does not start without a store of users', async () => {
    await expect(TestServer.start('[http]\nauth-enabled = true')).rejects.toThrow(
      'set enabled = true in [auth]',
    );
  });
});

test('users show without their passwords, and all three permissions as all', async () => {
  const server = await TestServer.start(USERS);
  const made = await server.call('POST', 'users', {
    name: 'a',
    password: 'p',
    permissions: ['api', 'write_points', 'config_api'],
  });
  expect(made.body).toEqual({
    link: { rel: 'self', href: '/kapacitor/v1/users/a' },
    name: 'a',
    type: 'normal',
    permissions: ['all'],
  });
  expect((await server.get('users')).users).toEqual([made.body]);
  for (const user of [
    { name: 'a', password: 'p' },
    { name: 'b' },
    { password: 'p' },
    { name: '~subscriber', password: 'p' },
  ]) {
    expect((await server.call('POST', 'users', user)).status).toBe(400);
  }
});

describe('without authentication', () => {
  test.each([
    [{ Origin: 'http://pages.example' }, 403],
    [{ Origin: 'null' }, 403],
    [{ 'Sec-Fetch-Site': 'cross-site' }, 403],
    [{ Origin: 'http://rebound.example:9092', Host: 'rebound.example:9092' }, 403],
    [{ Host: 'rebound.example:9092' }, 403],
    [{ Origin: 'http://localhost:9092', Host: 'localhost:9092' }, 204],
    [{ Origin: 'http://listed.example' }, 204],
    [{ Origin: 'http://farad.example', Host: 'farad.example' }, 204],
    [{ Host: 'any.example', 'X-Forwarded-For': '192.0.2.1' }, 204],
  ])('a write with %j gets %d', async (headers, status) => {
    const server = await TestServer.start(
      '[http]\nallowed-origins = ["http://listed.example"]\nallowed-hosts = ["farad.example"]',
    );
    expect(await statusOf(`${server.url}/write?db=db`, { method: 'POST', headers })).toBe(status);
  });

  test('only a listed origin may read answers', async () => {
    const server = await TestServer.start('[http]\nallowed-origins = ["http://listed.example"]');
    const allowed = async (Origin: string) =>
      (await server.call('GET', 'tasks', undefined, { Origin })).headers.get('access-control-allow-origin');
    expect([await allowed('http://listed.example'), await allowed('http://other.example')]).toEqual([
      'http://listed.example',
      null,
    ]);
  });

  const FORWARDED = { 'X-Forwarded-For': '192.0.2.1' };

  test('cannot make itself an admin', async () => {
    const server = await TestServer.start('[auth]\nenabled = true');
    const refused = await server.call(
      'POST',
      'users',
      { name: 'x', password: 'x', type: 'admin' },
      FORWARDED,
    );
    expect([refused.status, refused.body.error]).toEqual([
      403,
      expect.stringContaining('trust-remote-callers'),
    ]);
    expect((await server.get('users')).users).toEqual([]);
  });

  const withExec = `var program = 'true'\nvar a = stream|from()|alert()\na.Exec(program)`;

  test.each([
    ['POST', 'tasks', { dbrps, script: withExec }],
    ['POST', 'tasks', { dbrps, script: 'stream.from("cpu").alert().crit("true").log("/dev/null")' }],
    [
      'POST',
      'tasks',
      { dbrps, script: `stream|from()|union(stream|from()|sideload().source('file:///tmp').order('a'))` },
    ],
    ['POST', 'tasks', { dbrps, 'template-id': 'local' }],
    ['PATCH', 'tasks/local', { vars: { program: { type: 'string', value: 'false' } } }],
    ['POST', 'templates', { script: withExec }],
    ['PATCH', 'templates/local', { script: withExec }],
    ['POST', 'alerts/topics/t/handlers', { actions: [{ kind: 'exec', options: { prog: 'true' } }] }],
    [
      'PATCH',
      'alerts/topics/t/handlers/local',
      [{ op: 'replace', path: '/options/path', value: '/dev/zero' }],
    ],
    [
      'POST',
      'config/httppost',
      { add: { endpoint: 'e', url: 'http://localhost/', 'alert-template-file': '/dev/null' } },
    ],
  ])('a remote caller may %s %s %j only by a setting', async (method, path, body) => {
    const server = await TestServer.start();
    await server.define('local', withExec);
    await server.call('POST', 'templates', { id: 'local', script: withExec });
    await server.call('POST', 'alerts/topics/t/handlers', {
      id: 'local',
      kind: 'log',
      options: { path: '/dev/null' },
    });
    const refused = await server.call(method, path, body, FORWARDED);
    expect([refused.status, refused.body.error]).toEqual([
      403,
      expect.stringContaining('trust-remote-callers'),
    ]);
    await server.restart('[http]\ntrust-remote-callers = true');
    expect((await server.call(method, path, body, FORWARDED)).status).toBe(200);
  });

  test('a remote caller may define other tasks, and disable any', async () => {
    const server = await TestServer.start();
    await server.define('local', withExec);
    expect(
      (await server.call('POST', 'tasks', { dbrps, script: 'stream|from()|log()' }, FORWARDED)).status,
    ).toBe(200);
    expect((await server.call('PATCH', 'tasks/local', { status: 'disabled' }, FORWARDED)).status).toBe(200);
  });
});

test('with TLS, the API speaks only that, in the configured versions and ciphers', async (context) => {
  const server = await TestServer.start();
  const pem = `${server.folder}/both.pem`;
  const identity = [
    '-subj',
    '/CN=farad',
    '-addext',
    'subjectAltName=IP:127.0.0.1',
    '-keyout',
    pem,
    '-out',
    pem,
  ];
  execFileSync(
    needProgram('openssl', context),
    ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', ...identity],
    { stdio: 'ignore' },
  );
  const tls = '[tls]\nmax-version = "1.2"\nciphers = ["TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384"]';
  await server.restart(`[http]\nhttps-enabled = true\nhttps-certificate = "${pem}"\n${tls}`);
  const ping = (options = {}) =>
    statusOf(`${server.url.replace('http', 'https')}/ping`, { ca: readFileSync(pem), ...options });
  expect(await ping()).toBe(204);
  await expect(ping({ minVersion: 'TLSv1.3' })).rejects.toThrow();
  await expect(ping({ ciphers: 'ECDHE-RSA-AES128-GCM-SHA256' })).rejects.toThrow();
  await expect(statusOf(`${server.url}/ping`, {})).rejects.toThrow();
});
