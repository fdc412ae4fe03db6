// Describes declared routes in OpenAPI 3.1, whose schemas are JSON Schema 2020-12.
import { z } from 'zod';
import type { Route } from './route.js';

export interface MountedRoute {
  readonly base: string;
  readonly route: Route;
}

type Json = Record<string, unknown>;

/** `:name` or `*name`, as a whole segment. */
const PARAMETER = /(?<=\/)([:*])(\w+)/g;
const JSON_TYPE = 'application/json';

const FAILURE = { type: 'object', properties: { error: { type: 'string' } }, required: ['error'] };

export function describeApi(
  info: { title: string; version: string },
  mounted: readonly MountedRoute[],
): Json {
  const paths: Record<string, Json> = {};
  const schemas: Json = { failure: FAILURE };
  for (const { base, route } of mounted) {
    const path = (base + route.path).replace(PARAMETER, '{$2}').replaceAll('\\', '');
    const method = route.method.toLowerCase();
    const id = `${method}${path}`.replace(/\W+/g, '_').replace(/_$/, '');
    if (route.body instanceof z.ZodType) schemas[id] = placedAt(referenceTo(id), jsonSchemaOf(route.body));
    paths[path] = { ...paths[path], [method]: operationOf(id, route) };
  }
  return {
    openapi: '3.1.0',
    info,
    paths,
    // The empty one stands for a server without authentication.
    security: [{}, { basic: [] }, { bearer: [] }],
    components: {
      schemas,
      securitySchemes: {
        basic: { type: 'http', scheme: 'basic' },
        bearer: { type: 'http', scheme: 'bearer' },
      },
    },
  };
}

function operationOf(id: string, route: Route): Json {
  const body = route.body instanceof z.ZodType ? jsonContent(id) : { '*/*': {} };
  return {
    operationId: id,
    summary: route.doc,
    parameters: [...pathParameters(route), ...queryParameters(route)],
    ...(route.body && { requestBody: { content: body } }),
    responses: {
      '2XX': { description: 'Success. A 204 has no body.', content: { [route.answers ?? JSON_TYPE]: {} } },
      default: {
        description: 'Failure.',
        content: route.errorBody ? { [JSON_TYPE]: {} } : jsonContent('failure'),
      },
    },
  };
}

function pathParameters({ path }: Route): Json[] {
  return [...path.matchAll(PARAMETER)].map(([, kind, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
    ...(kind === '*' && { description: 'It may hold slashes.' }),
  }));
}

function queryParameters({ query }: Route): Json[] {
  const { properties = {}, required = [] } = query ? jsonSchemaOf(query) : {};
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    in: 'query',
    required: required.includes(name),
    schema,
  }));
}

function jsonSchemaOf(schema: z.ZodType): z.core.JSONSchema.BaseSchema {
  const { $schema: _, ...described } = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  return described;
}

/** A recursive schema refers to its parts from the document's root. */
function placedAt(place: string, schema: object): unknown {
  return JSON.parse(JSON.stringify(schema), (key, value: unknown) =>
    key === '$ref' && typeof value === 'string' ? place + value.slice(1) : value,
  );
}

function referenceTo(name: string): string {
  return `#/components/schemas/${name}`;
}

function jsonContent(name: string): Json {
  return { [JSON_TYPE]: { schema: { $ref: referenceTo(name) } } };
}
