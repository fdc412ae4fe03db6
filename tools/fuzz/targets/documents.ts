// The files that operators write.
import assert from 'node:assert/strict';
import { decodeText } from '../../../pipeline/text/encoding.js';
import { parseJson, toJson } from '../../../pipeline/text/json.js';
import { loadConfig } from '../../../server/config/load.js';
import { Refused } from '../../../server/errors.js';
import { readJson } from '../../../server/external/sideload/json.js';
import { readHandlerFile, readTaskFile } from '../../../server/load/documents.js';
import { isPlainError, type Target } from '../target.js';

export const config: Target = {
  name: 'config',
  seeds: () => [
    'hostname = "a"\n[http]\nbind-address = ":9092" # why\nshutdown-timeout = "1m30s"\nallowed-hosts = ["a", \'b\']\n[deadman]\nthreshold = 1.5\nid = "{{ .Name }}"',
    '[[influxdb]]\nenabled = true\nname = "a"\nurls = ["http://localhost:8086"]\n[influxdb.subscriptions]\ndb = ["rp"]\n[[httppost]]\nendpoint = "e"\nurl = "http://localhost/"\nheaders = { A = "b" }',
    '[[graphite]]\nenabled = true\ntemplates = ["a.* measurement.field* k=v"]\n[smtp]\nport = 25\nto = ["a@example.com"]\n[udf.functions.f]\nprog = "f"\ntimeout = "10s"',
  ],
  run: (input) => void loadConfig(decodeText(input)),
  isRefusal: (error) => error instanceof Refused,
};

export const json: Target = {
  name: 'json',
  seeds: () => [
    '{"a": [1, 2.5e3, 9223372036854775807, "x\\"\\u00e9 1234567890123456789"],\n"7": {"b": null, "c": true}}',
  ],
  run(input) {
    // The first trip may still change a value, as it does an infinity.
    const written = toJson(parseJson(toJson(readJson(decodeText(input), 'a.json'))));
    assert.equal(toJson(parseJson(written)), written);
  },
  isRefusal: isPlainError,
};

const HANDLER = 'topic: t\nid: 7\nkind: post\n';

export const yaml: Target = {
  name: 'yaml',
  seeds: () => [
    `${HANDLER}options: &o\n  url: "http://localhost/" # why\n  list: [yes, 010, 1_000.5]\n  text: |\n    a\nmore:\n  <<: *o\n`,
    `${HANDLER}dbrps:\n  - {db: a, rp: 'b'}\nvars:\n  a: {type: duration, value: 1h}\n  b: {type: lambda, value: '"v" > 1'}\n  c: {type: regex, value: ^a+}\n`,
  ],
  async run(input) {
    await readHandlerFile(decodeText(input), 'a.yaml');
    await readTaskFile(decodeText(input), 'a.yaml');
  },
  isRefusal: isPlainError,
};
