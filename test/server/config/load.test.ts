import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../../server/config/load.js';
import { printConfig } from '../../../server/config/print.js';
import { httpSection } from '../../../server/config/sections/http.js';
import { httppostSection } from '../../../server/config/sections/httppost.js';
import { influxdbSection } from '../../../server/config/sections/influxdb.js';
import { topLevel } from '../../../server/config/sections/top-level.js';

const HOOK = '[[httppost]]\nendpoint = "hook"\nurl = "http://localhost/"\n';

test('with no file, the server listens on loopback', () => {
  const { config, warnings } = loadConfig('');
  expect([config.get(httpSection)['bind-address'], warnings]).toEqual(['127.0.0.1:9092', []]);
});

test('what is printed loads to the same, without a warning', () => {
  const printed = printConfig(loadConfig(`${HOOK}headers = { X-A = "c" }`).config);
  const again = loadConfig(printed);
  expect([printConfig(again.config), again.warnings]).toEqual([printed, []]);
});

test('the example file loads to the defaults, without a warning', () => {
  const { config, warnings } = loadConfig(readFileSync('kapacitor.conf.example', 'utf8'));
  expect([printConfig(config), warnings]).toEqual([printConfig(loadConfig('').config), []]);
});

test('what has no use is a warning, with the near miss', () => {
  const toml = 'hostnme = "x"\n[htttp]\na = 1\n[http]\nbind-adress = ":1"\n[[scraper]]\nname = "s"';
  expect(loadConfig(toml, { KAPACITOR_HTTP_COLOUR: 'red', KAPACITOR_URL: 'x' }).warnings).toEqual([
    'the section [htttp] is not used, and is ignored; did you mean [http]?',
    'the section [scraper] is ignored: scrapers are not supported, so let Telegraf scrape the targets and write here',
    'the key hostnme is not used, and is ignored; did you mean hostname?',
    'the key http.bind-adress is not used, and is ignored; did you mean bind-address?',
    'the variable KAPACITOR_HTTP_COLOUR names no setting, and is ignored',
  ]);
});

test.each([
  ['data_dir = 5', 'data_dir: expected text'],
  ['http = 5', 'http: expected a table'],
  ['[http]\nbind-address = "9092"', 'http.bind-address: expected host:port'],
  ['[http]\nlog-enabled = "yes"', 'http.log-enabled: expected true or false'],
  ['[http]\nshutdown-timeout = "ten"', 'http.shutdown-timeout: expected a duration'],
  ['[logging]\nlevel = "LOUD"', 'logging.level: expected one of'],
  ['[[influxdb]]\nurls = ["localhost:8086"]', 'influxdb[0].urls: expected a URL'],
  ['[[influxdb]]\n[[influxdb]]', 'influxdb: the name "default" is used twice'],
  ['[[influxdb]]\n[[influxdb]]\nname = "b"', 'exactly one must have default = true'],
  [`${HOOK}row-template = "{{"`, 'httppost[0].row-template: bad template'],
  ['[http]\nbind-address = ', 'line 2, column 16'],
])('%j is an error that names the place', (toml, text) => {
  expect(() => loadConfig(toml)).toThrow(text);
});

test('a syntax error does not quote the file, which may hold a secret', () => {
  expect(() => loadConfig('[[influxdb]]\npassword = hunter2')).toThrow(
    expect.objectContaining({ message: expect.not.stringContaining('hunter2') }),
  );
});

describe('the environment', () => {
  test('lies over the file, and flags over both', () => {
    const variables = {
      KAPACITOR_HOSTNAME: 'env',
      KAPACITOR_DATA_DIR: '/env',
      KAPACITOR_DEFAULT_RETENTION_POLICY: '',
    };
    const toml = 'hostname = "file"\ndata_dir = "/file"\ndefault-retention-policy = "file"';
    const { config } = loadConfig(toml, variables, new Map([[topLevel, { hostname: 'flag' }]]));
    expect(config.get(topLevel)).toMatchObject({
      hostname: 'flag',
      data_dir: '/env',
      'default-retention-policy': 'file',
    });
  });

  test('reaches into lists and tables', () => {
    const { config, warnings } = loadConfig(HOOK, {
      KAPACITOR_INFLUXDB_0_URLS_0: 'http://a:8086',
      KAPACITOR_INFLUXDB_0_URLS_1: 'http://b:8086',
      KAPACITOR_INFLUXDB_TIMEOUT: '3s',
      KAPACITOR_HTTPPOST_0_HEADERS_Name: 'value',
      KAPACITOR_HTTP_LOG_ENABLED: 'FALSE',
    });
    expect(config.get(influxdbSection)).toMatchObject([
      { urls: ['http://a:8086', 'http://b:8086'], timeout: 3e9 },
    ]);
    expect(config.get(httppostSection)[0].headers).toEqual({ Name: 'value' });
    expect([config.get(httpSection)['log-enabled'], warnings]).toEqual([false, []]);
  });

  test('stops the start with a value that does not parse', () => {
    expect(() => loadConfig('', { KAPACITOR_HTTP_LOG_ENABLED: 'maybe' })).toThrow(
      'KAPACITOR_HTTP_LOG_ENABLED: expected true or false',
    );
  });
});
