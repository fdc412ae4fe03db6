import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import type { TestContext } from 'vitest';
import { answersAt, freePort, launch } from '../../tools/process.js';

/** The Debian package of each program that tests run. `.ci/run` installs them. */
const PACKAGES = {
  chromium: 'chromium',
  influxd: 'influxdb',
  python3: 'python3',
  git: 'git',
  openssl: 'openssl',
  kcat: 'kcat',
  mosquitto: 'mosquitto',
  'nats-server': 'nats-server',
  mosquitto_passwd: 'mosquitto',
  snmptrapd: 'snmptrapd',
  'prometheus-alertmanager': 'prometheus-alertmanager',
};

/** Gives the program's path. If it is absent the test is skipped, or under `.ci/run` fails. */
export function needProgram(name: keyof typeof PACKAGES, { skip }: Pick<TestContext, 'skip'>): string {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  const path = folders.map((folder) => join(folder, name)).find(existsSync);
  if (path) return path;
  const advice = `needs ${name}; on Debian: apt-get install ${PACKAGES[name]}`;
  if (process.env.FARAD_NO_SKIPS) throw new Error(`this test ${advice}`);
  return skip(advice);
}

/** A real InfluxDB 1.x on loopback. */
export async function startInflux(influxd: string) {
  const folder = mkdtempSync(join(tmpdir(), 'farad-influx-'));
  const address = `127.0.0.1:${await freePort()}`;
  const config = `reporting-disabled = true
reporting-enabled = false
bind-address = "127.0.0.1:${await freePort()}"
[meta]
dir = "${folder}/meta"
[data]
dir = "${folder}/data"
wal-dir = "${folder}/wal"
[monitor]
store-enabled = false
[http]
bind-address = "${address}"
log-enabled = false
`;
  writeFileSync(join(folder, 'influxdb.conf'), config);
  const url = `http://${address}`;
  const process = await launch([influxd, '-config', join(folder, 'influxdb.conf')], answersAt(`${url}/ping`));
  return {
    url,
    async query(statement: string) {
      const answer = await fetch(`${url}/query?${new URLSearchParams({ q: statement })}`, { method: 'POST' });
      return (await answer.json()).results[0];
    },
    async close() {
      await process.stop('SIGKILL');
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
