import { expect, test } from 'vitest';
import { z } from 'zod';
import { TestServer } from '../support/server.js';

/** The parts of OpenAPI 3.1 that the document uses, by the specification's rules. */
const content = z.record(
  z.string().regex(/^[\w*]+\/[\w*-]+/),
  z.strictObject({ schema: z.object({}).optional() }),
);
const operation = z.strictObject({
  operationId: z.string(),
  summary: z.string().min(1),
  parameters: z.array(
    z.strictObject({
      name: z.string(),
      in: z.enum(['path', 'query']),
      required: z.boolean(),
      schema: z.object({}),
      description: z.string().optional(),
    }),
  ),
  requestBody: z.strictObject({ content }).optional(),
  responses: z.record(
    z.string().regex(/^([1-5](\d\d|XX)|default)$/),
    z.strictObject({ description: z.string(), content }),
  ),
});
const openApi = z.object({
  openapi: z.literal('3.1.0'),
  info: z.object({ title: z.string(), version: z.string() }),
  paths: z.record(
    z.string().startsWith('/'),
    z.partialRecord(z.enum(['get', 'post', 'put', 'patch', 'delete']), operation),
  ),
  components: z.object({ schemas: z.record(z.string().regex(/^[\w.-]+$/), z.object({})) }),
});

const isUnique = (items: string[]) => new Set(items).size === items.length;

test('the description is valid OpenAPI, and has every route', async () => {
  const server = await TestServer.start();
  const document = await server.get('openapi.json');
  const { paths } = openApi.parse(document);
  const operations = Object.entries(paths).flatMap(([path, byMethod]) =>
    Object.entries(byMethod).map(([method, each]) => ({ ...each, path, method })),
  );
  expect(isUnique(operations.map(({ operationId }) => operationId))).toBe(true);
  expect(isUnique(Object.keys(paths).map((path) => path.replace(/\{\w+\}/g, '{}')))).toBe(true);
  for (const { path, parameters } of operations) {
    const inPath = parameters.filter((each) => each.in === 'path' && each.required);
    expect(inPath.map(({ name }) => `{${name}}`)).toEqual(path.match(/\{\w+\}/g) ?? []);
  }
  for (const [, pointer] of JSON.stringify(document).matchAll(/"\$ref":"#\/([^"]*)"/g))
    expect(document).toHaveProperty(pointer.split('/'));

  const served = Object.entries(await server.get(':routes')).filter(([path]) => !path.includes('v1preview'));
  expect(operations).toHaveLength(served.flatMap(([, methods]) => methods).length);
  expect(paths['/kapacitor/v1/:routes'].get.parameters).toEqual([]);
});

test('parameters and bodies are described as the server takes them', async () => {
  const server = await TestServer.start();
  const { paths, components } = await server.get('openapi.json');
  expect(paths['/kapacitor/v1/tasks'].get.parameters).toContainEqual(
    expect.objectContaining({ name: 'pattern', in: 'query', required: false }),
  );
  const task = z.fromJSONSchema(components.schemas.post_kapacitor_v1_tasks);
  expect(task.safeParse({ script: 'stream', dbrps: [{ db: 'a', rp: 'b' }] }).success).toBe(true);
  expect(task.safeParse({ status: 'asleep' }).success).toBe(false);
});
