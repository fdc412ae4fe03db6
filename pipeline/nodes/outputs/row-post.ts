import { memoize } from '../../memo.js';
import type { Message } from '../../model/batch.js';
import { type Duration, SECOND } from '../../model/duration.js';
import { RowForm } from '../../model/row-form.js';
import type { NodeContext } from '../../run/operator.js';
import { Template } from '../../template/template.js';
import { fieldValue, Struct, type TemplateValue, tagsValue } from '../../template/values.js';
import { toJson } from '../../text/json.js';
import type { HttpEndpoint, HttpPost } from './http-service.js';
import { reportNonFinite } from './non-finite.js';

export const DEFAULT_TIMEOUT = 10 * SECOND;

interface Settings {
  readonly url: string | undefined;
  readonly endpoint: string | undefined;
  readonly header: readonly { readonly name: string; readonly value: string }[];
  readonly timeout: Duration;
  readonly captureResponse: boolean;
}

/** Turns messages into requests. A named endpoint is read anew for each, as the configuration may change. */
export function postBuilder(settings: Settings, node: NodeContext): (message: Message) => HttpPost {
  const templatesOf = memoize(({ url, rowTemplate }: HttpEndpoint) => ({
    url: Template.text(url, node.limits),
    body: rowTemplate === undefined ? undefined : Template.text(rowTemplate, node.limits),
  }));
  const inScript: HttpEndpoint = { url: settings.url ?? '', headers: new Map(), rowTemplate: undefined };
  const endpointNow = (): HttpEndpoint =>
    settings.endpoint ? node.service('http').endpoint(settings.endpoint) : inScript;
  templatesOf(endpointNow());
  const ownHeaders = settings.header.map(({ name, value }) => [name, value] as const);
  return (message) => {
    const endpoint = endpointNow();
    const { url, body } = templatesOf(endpoint);
    const rows = RowForm.of(message);
    const data = url.isConstant && !body ? undefined : templateData(rows);
    if (!body) reportNonFinite(message, 'it is sent as null', node);
    return {
      url: url.render(data),
      headers: [
        ...(body ? [] : [['Content-Type', 'application/json'] as const]),
        ...endpoint.headers,
        ...ownHeaders,
      ],
      body: body ? body.render(data) : `${toJson({ series: [rows] })}\n`,
      timeout: settings.timeout || DEFAULT_TIMEOUT,
      captureResponse: settings.captureResponse,
    };
  };
}

function templateData({ name, tags, columns, rows }: RowForm): Struct {
  const values = rows.map(({ time, cells }) => {
    const row = new Map<string, TemplateValue>([['time', time]]);
    for (const [index, cell] of cells.entries())
      row.set(columns[index] ?? '', cell && fieldValue(cell.type, cell.value));
    return row;
  });
  return new Struct({ Name: name, Tags: tagsValue(tags), Values: values });
}
