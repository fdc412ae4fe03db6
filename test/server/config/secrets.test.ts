import { expect, test } from 'vitest';
import { loadConfig } from '../../../server/config/load.js';
import { withoutSecrets } from '../../../server/config/secrets.js';
import { post } from '../../../server/handlers/basic/post.js';
import { handlerRig } from '../../support/handlers.js';
import { scratchSink } from '../../support/scratch.js';

const hidden = (text, toml = '') => withoutSecrets(text, loadConfig(toml).config);

test.each([
  'SEKRET v/o&"é',
  'SEKRET%20v%2Fo&%22%C3%A9',
  'SEKRET%20v%2fo%26%22%c3%a9',
  'SEKRET+v%2Fo%26%22%C3%A9',
  'SEKRET v/o&\\"é',
  'SEKRET v\\/o\\u0026\\"\\u00E9',
])('a secret is hidden when it comes back as %s', (spelling) => {
  expect(hidden(`/${spelling}/`, `[victorops]\napi-key = 'SEKRET v/o&"é'`)).toBe('/[REDACTED]/');
});

test.each(['u:SEKRETurl', 'u:SEKRET%20url', 'SEKRET'])('the login %s of a URL is hidden', async (login) => {
  const sink = await scratchSink(({ headers }, response) =>
    response.writeHead(400).end(headers.authorization),
  );
  const rig = handlerRig(
    post,
    `[[httppost]]\nendpoint = "u"\nurl = "${sink.url.replace('//', `//${login}@`)}"`,
  );
  await expect(rig.send({ endpoint: 'u', 'capture-response': true })).rejects.toThrow(
    /400: Basic \[REDACTED\]$/,
  );
});

test('a default is no secret', () => {
  expect(hidden('kapacitor')).toBe('kapacitor');
  expect(hidden('kapacitor private', '[snmptrap]\ncommunity = "private"')).toBe('kapacitor [REDACTED]');
});

test("an endpoint's headers are hidden if their names say that they are credentials", () => {
  const headers = '{ Authorization = "Bearer SEKRET1", X-Api-Key = "SEKRET2", X-Team = "night" }';
  const toml = `[[httppost]]\nendpoint = "u"\nurl = "http://localhost/"\nheaders = ${headers}`;
  expect(hidden('Bearer SEKRET1, SEKRET1, SEKRET2, night', toml)).toBe(
    'Bearer [REDACTED], [REDACTED], [REDACTED], night',
  );
});
