import { describe, expect, test } from 'vitest';
import { scratchSink } from '../../support/scratch.js';
import { TestServer } from '../../support/server.js';
import { answer, self, V1 } from './support.js';

const SMTP = {
  enabled: true,
  host: '127.0.0.1',
  port: 587,
  from: 'farad@example.com',
  to: ['ops@example.com'],
};

/** Every URL is the sink's, and no test here sends mail. */
async function configured(top = '') {
  const sink = await scratchSink(({ body }, response) => {
    if (body.includes('#gone')) response.writeHead(404).end('channel_not_found');
    else response.end('{"results":[{"statement_id":0}]}');
  });
  const cluster = `[[influxdb]]\nurls = ["${sink.url}"]\ndisable-subscriptions = true`;
  const smtp = Object.entries(SMTP).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
  const toml = `${cluster}\nname = "near"\ndefault = true
    ${cluster}\nname = "far"\nusername = "ann"\npassword = "hush-hush"
    [smtp]\npassword = "hush-hush"\n${smtp.join('\n')}
    [[slack]]\nenabled = true\nurl = "${sink.url}"\nchannel = "#ops"`;
  const server = await TestServer.start(`${top}\n${toml}`);
  const options = async (path: string) => (await server.get(`config/${path}`)).options;
  return { server, sink, toml, options };
}

describe('the configuration', () => {
  test('is shown whole, by section and by element, without its secrets', async () => {
    const { server, sink } = await configured();
    const element = (path: string, options: object) => ({
      link: self(`${V1}/config/${path}`),
      options,
      redacted: expect.arrayContaining(['password']),
    });
    const mail = element('smtp/', { ...SMTP, password: true, 'no-verify': false, 'idle-timeout': '30s' });
    const near = element('influxdb/near', { name: 'near', urls: [sink.url], default: true, password: false });
    const far = element('influxdb/far', { name: 'far', default: false, username: 'ann', password: true });
    const smtp = { link: self(`${V1}/config/smtp`), elements: [mail] };
    const influxdb = { link: self(`${V1}/config/influxdb`), elements: expect.any(Array) };

    expect(await server.get('config')).toMatchObject({
      link: self(`${V1}/config`),
      sections: { influxdb, smtp },
    });
    expect(await server.get('config/smtp')).toMatchObject(smtp);
    expect(await server.get('config/smtp/')).toMatchObject(mail);
    expect(await server.get('config/influxdb')).toMatchObject({ ...influxdb, elements: [near, far] });
    expect(await server.get('config/influxdb/far')).toMatchObject(far);
  });

  test('has overrides that are set and deleted', async () => {
    const { server, options } = await configured();
    await answer(server, 200, 'POST config/smtp/', { set: { enabled: false, port: 25 } });
    expect(await options('smtp/')).toMatchObject({ ...SMTP, enabled: false, port: 25 });
    await answer(server, 200, 'POST config/smtp/', { delete: ['enabled'] });
    expect(await options('smtp/')).toMatchObject({ enabled: true, port: 25 });
    await answer(server, 200, 'POST config/smtp/', { set: { enabled: true, host: '::1' }, delete: ['port'] });
    expect(await options('smtp/')).toMatchObject({ ...SMTP, host: '::1' });
    await answer(server, 404, 'POST config/pigeon/', { set: { enabled: true } });
    await answer(server, 404, 'POST config/smtp/', { set: { pigeon: true } });
  });

  test('has clusters that are added, changed and removed', async () => {
    const { server, sink, options } = await configured();
    const added = { name: 'extra', urls: [sink.url], default: true, 'disable-subscriptions': true };
    await answer(server, 200, 'POST config/influxdb', { add: added });
    expect(await options('influxdb/extra')).toMatchObject(added);
    expect((await options('influxdb/near')).default).toBe(false);
    for (const name of ['near', 'extra']) {
      await answer(server, 200, `POST config/influxdb/${name}`, { set: { default: true } });
      expect((await options(`influxdb/${name}`)).default).toBe(true);
    }
    await answer(server, 200, 'POST config/influxdb', { remove: ['extra'] });
    await answer(server, 404, 'GET config/influxdb/extra');
    const change = { set: { 'disable-subscriptions': false }, delete: ['default'] };
    await answer(server, 200, 'POST config/influxdb/far', change);
    await answer(server, 200, 'POST config/influxdb', { remove: ['near'] });
    expect(await options('influxdb/far')).toMatchObject(change.set);
    expect(await options('influxdb/near')).toMatchObject({ enabled: true, default: true });
  });

  test('is closed while overrides are off', async () => {
    const { server } = await configured('[config-override]\nenabled = false');
    await answer(server, 403, 'GET config');
    await answer(server, 403, 'POST config/smtp/', { set: { enabled: false } });
  });

  test('starts without its overrides on request, and still shows them', async () => {
    const { server, sink, toml, options } = await configured();
    await answer(server, 200, 'POST config/slack/', { set: { channel: '#other' } });
    await server.restart(`skip-config-overrides = true\n${toml}`);
    expect((await options('slack/')).channel).toBe('#other');
    await answer(server, 200, 'POST service-tests/slack', {});
    expect(sink.received.map(({ body }) => JSON.parse(body).channel)).toEqual(['#ops']);
  });
});

describe('service tests', () => {
  const service = (name: string, options: object) => ({
    link: self(`${V1}/service-tests/${name}`),
    name,
    options,
  });
  const slack = service('slack', { message: 'test slack message', channel: '#ops', level: 'CRITICAL' });

  test('are listed with their defaults', async () => {
    const { server } = await configured();
    const { link, services } = await server.get('service-tests');
    expect(link).toEqual(self(`${V1}/service-tests`));
    expect(services).toContainEqual(service('influxdb', { cluster: '' }));
    expect(services).toContainEqual(
      service('smtp', { to: SMTP.to, subject: 'test subject', body: 'test body' }),
    );
    expect((await server.get('service-tests?pattern=sl*')).services).toMatchObject([slack]);
    expect(await server.get('service-tests/slack')).toMatchObject(slack);
  });

  test('answer 200 whether they succeed or fail', async () => {
    const { server, sink } = await configured();
    const run = (channel: string) =>
      answer(server, 200, 'POST service-tests/slack', { message: 'hello', channel, level: 'OK' });
    expect(await run('@ann')).toEqual({ success: true, message: '' });
    expect(sink.received.map(({ body }) => JSON.parse(body))).toMatchObject([
      { channel: '@ann', attachments: [{ text: 'hello', color: 'good' }] },
    ]);
    expect(await run('#gone')).toEqual({ success: false, message: expect.stringContaining('404') });
  });
});

test.each([V1, '/kapacitor/v1preview'])('%s has ping, debug/vars and :routes', async (base) => {
  const server = await TestServer.start();
  const { status, headers } = await server.call('GET', `${base}/ping`);
  expect([status, headers.get('x-kapacitor-version')]).toEqual([204, expect.stringMatching(/^\d+\.\d+\./)]);
  expect(await server.get(`${base}/debug/vars`)).toMatchObject({ num_tasks: 0 });
  expect(await server.get(`${base}/:routes`)).toHaveProperty([`${V1}/tasks`], ['GET', 'POST']);
});

test('debug/pprof lists its profiles', async () => {
  const { profiles } = await (await TestServer.start()).get('debug/pprof/');
  expect(profiles).toContainEqual(
    expect.objectContaining({ method: 'GET', path: `${V1}/debug/pprof/profile` }),
  );
});
