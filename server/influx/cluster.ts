import { unescape as percentDecode } from 'node:querystring';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { messageOf } from '../../pipeline/errors.js';
import { type Duration, MINUTE } from '../../pipeline/model/duration.js';
import {
  type InfluxReader,
  type InfluxSeries,
  InfluxUnavailable,
  type InfluxWrite,
} from '../../pipeline/nodes/outputs/influx-service.js';
import type { ValueOf } from '../config/section.js';
import type { influxdbSection } from '../config/sections/influxdb.js';
import { basicAuthorization, expectSuccess, type HttpClient, type HttpRequest } from '../net/http-client.js';
import { FinalError } from '../net/send-error.js';
import { seriesIn } from './answers.js';
import { sourceOf } from './source.js';

export type ClusterSettings = ValueOf<typeof influxdbSection>[number];

/** One InfluxDB cluster, through the HTTP API of version 1. */
export class Cluster implements InfluxReader {
  private requests = 0;

  constructor(
    readonly settings: ClusterSettings,
    private readonly http: HttpClient,
  ) {}

  async write(
    { database, retentionPolicy, precision, consistency, lines }: InfluxWrite,
    signal: AbortSignal,
  ): Promise<void> {
    const text = `${lines.join('\n')}\n`;
    const isPacked = this.settings.compression === 'gzip';
    await this.call(this.urlOf('/write', { db: database, rp: retentionPolicy, precision, consistency }), {
      headers: isPacked ? [['Content-Encoding', 'gzip']] : [],
      body: isPacked ? await promisify(gzip)(text) : text,
      signal,
    });
  }

  async ping(): Promise<void> {
    await this.call(this.urlOf('/ping', {}), { method: 'GET' });
  }

  /** Sends the text as it is, and gives the series of the answer as they arrive. */
  async *query(statement: string, signal: AbortSignal): AsyncIterable<InfluxSeries> {
    try {
      yield* this.ask(statement, this.settings.timeout, signal);
    } catch (error) {
      throw error instanceof FinalError ? error : new InfluxUnavailable(messageOf(error), { cause: error });
    }
  }

  /** Runs a statement whose answer is short, such as SHOW or CREATE. */
  async execute(statement: string, signal: AbortSignal): Promise<InfluxSeries[]> {
    const answer: InfluxSeries[] = [];
    for await (const series of this.ask(statement, this.settings.timeout || MINUTE, signal))
      answer.push(series);
    return answer;
  }

  private ask(statement: string, timeout: Duration, signal: AbortSignal): AsyncIterable<InfluxSeries> {
    // InfluxDB 2 and 3 find the bucket by these parameters.
    const { database, retentionPolicy } = sourceOf(statement) ?? {};
    const source = { ...(database && { db: database }), ...(retentionPolicy && { rp: retentionPolicy }) };
    const url = this.urlOf('/query', { q: statement, chunked: 'true', ...source });
    return this.http.stream(
      { url: url.href, headers: this.credentials(url), timeout, signal, tls: this.settings },
      seriesIn,
    );
  }

  private async call(url: URL, request: Omit<HttpRequest, 'url'>): Promise<void> {
    const headers = [...this.credentials(url), ...(request.headers ?? [])];
    const timeout = this.settings.timeout || MINUTE;
    expectSuccess(
      await this.http.request({ ...request, url: url.href, headers, timeout, tls: this.settings }),
    );
  }

  private urlOf(path: string, parameters: Record<string, string>): URL {
    const { urls } = this.settings;
    return new URL(`${path}?${new URLSearchParams(parameters)}`, urls[this.requests++ % urls.length]);
  }

  private credentials(url: URL): [string, string][] {
    const { token, username, password } = this.settings;
    if (token) return [['Authorization', `Token ${token}`]];
    if (username) return [basicAuthorization(username, password)];
    return url.username ? [basicAuthorization(percentDecode(url.username), percentDecode(url.password))] : [];
  }
}
