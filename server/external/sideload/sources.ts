import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { messageOf } from '../../../pipeline/errors.js';
import type {
  SideloadDocuments,
  SideloadService,
  SideloadSource,
} from '../../../pipeline/nodes/external/services.js';
import { describeIssues, objectAsMap } from '../../../pipeline/schemas.js';
import { Template } from '../../../pipeline/template/template.js';
import type { Basics } from '../../basics.js';
import { withoutSecrets } from '../../config/secrets.js';
import { limitsOf } from '../../config/sections/limits.js';
import { KeyedLock } from '../../keyed-lock.js';
import { endpointNamed } from '../../net/endpoints.js';
import { expectSuccess } from '../../net/http-client.js';
import { readFolder } from './folder.js';
import { readJson } from './json.js';

const MOST_ANSWER_MIB = 64;

const documentsByPath = objectAsMap(objectAsMap(z.unknown()));

interface Shared {
  documents: SideloadDocuments;
  users: number;
}

/** The sources that running tasks use. Each is held once, however many use it. */
export class SideloadSources implements SideloadService {
  private readonly inUse = new Map<string, Shared>();
  /** Readings of one source take turns, so that a slow one cannot replace a newer. */
  private readonly lock = new KeyedLock();

  constructor(private readonly basics: Pick<Basics, 'config' | 'http'>) {}

  open(source: string): Promise<SideloadSource> {
    return this.lock.run([source], async () => {
      const shared = this.inUse.get(source) ?? { documents: await this.read(source), users: 0 };
      this.inUse.set(source, shared);
      shared.users++;
      return {
        documents: () => shared.documents,
        close: () => {
          shared.users--;
          if (shared.users === 0) this.inUse.delete(source);
        },
      };
    });
  }

  /** A source that cannot be read keeps its documents. The error has a line for each such source. */
  async reload(): Promise<void> {
    const readings = [...this.inUse].map(([source, shared]) =>
      this.lock.run([source], async () => {
        shared.documents = await this.read(source);
      }),
    );
    const failures = (await Promise.allSettled(readings)).filter((result) => result.status === 'rejected');
    if (failures.length > 0) throw new Error(failures.map(({ reason }) => messageOf(reason)).join('\n'));
  }

  private async read(source: string): Promise<SideloadDocuments> {
    const { config } = this.basics;
    try {
      if (/^(file|https?):/i.test(source)) return await this.readUrl(source, new Map());
      const { url, headers } = endpointNamed(source, config);
      return await this.readUrl(Template.text(url).render(new Map()), headers);
    } catch (error) {
      throw new Error(`cannot read a sideload source: ${withoutSecrets(messageOf(error), config)}`);
    }
  }

  private async readUrl(url: string, headers: ReadonlyMap<string, string>): Promise<SideloadDocuments> {
    const { nesting } = limitsOf(this.basics.config);
    if (/^file:/i.test(url)) return readFolder(fileURLToPath(url), nesting);
    const mostAnswerBytes = MOST_ANSWER_MIB * 2 ** 20;
    const answer = await this.basics.http.request({ method: 'GET', url, headers, mostAnswerBytes });
    const { host, text } = expectSuccess(answer, { quotesBody: false });
    const place = `the answer of ${host}`;
    if (Buffer.byteLength(text) > mostAnswerBytes) throw new Error(`${place} is over ${MOST_ANSWER_MIB} MiB`);
    const checked = documentsByPath.safeParse(readJson(text.replace(/^\uFEFF/, ''), place, nesting));
    if (!checked.success) throw new Error(`${place}: ${describeIssues(checked.error)}`);
    return checked.data;
  }
}
