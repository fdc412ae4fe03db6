import { isDeepStrictEqual } from 'node:util';
import { type LoadedHandler, loadedHandlersTable } from '../../store/loaded-handlers-table.js';
import { put, remove, type Store } from '../../store/store.js';
import type { TopicHandlerSpec, TopicHandlers } from '../alerts/topic-handlers/topic-handlers.js';
import type { Log } from '../log.js';
import { checkFromFile } from '../tasks/definition.js';
import { type ReadOptions, readHandlerFile } from './documents.js';
import { applyEach, type Checked, checkEach, type Listing, type Report } from './files.js';

const keyOf = ({ topic, id }: { topic: string; id: string }): string => JSON.stringify([topic, id]);

/** One load of the topic handlers: `check` changes nothing, and `apply` uses only what passed it. */
export class HandlerFiles {
  /** What earlier loads have made. */
  private readonly loaded = new Map<string, LoadedHandler>();
  private files = new Map<string, Checked<TopicHandlerSpec>>();

  constructor(
    private readonly parts: { readonly store: Store; readonly handlers: TopicHandlers; readonly log: Log },
    private readonly listing: Listing,
    private readonly report: Report,
    private readonly reading: ReadOptions,
  ) {}

  async check(): Promise<void> {
    for await (const [key, handler] of this.parts.store.entries(loadedHandlersTable))
      this.loaded.set(key, handler);
    this.files = await checkEach(
      this.listing,
      (text, { name }) => this.checkHandler(text, name),
      ({ content }) => keyOf(content),
      this.report,
    );
  }

  async apply(): Promise<void> {
    if (!this.listing.isComplete) return;
    const { store, handlers, log } = this.parts;
    const present = new Set(this.listing.files.map(({ name }) => name));
    const unclaimed = [...this.loaded.values()].filter((handler) => !this.files.has(keyOf(handler)));
    const gone = unclaimed.filter(({ fileName }) => !present.has(fileName));
    if (gone.length > 0) await handlers.replace(() => ({ old: this.existing(gone), new: [] }));
    for (const { topic, id, fileName } of gone)
      log.write('warn', 'deleted a handler, as its file is gone', {
        service: 'load',
        topic,
        handler: id,
        file: fileName,
      });

    // The note comes first, so that after a crash no handler is taken for one of the API's.
    const claims = [...this.files.values()].map(({ name, content: { topic, id } }) => ({
      topic,
      id,
      fileName: name,
    }));
    await store.commit(
      claims.map((claim) => put(loadedHandlersTable, keyOf(claim), claim)),
      { sync: true },
    );
    await applyEach([...this.files.values()], (file) => this.applyFile(file, unclaimed), this.report);
    const absent = [...unclaimed, ...claims].filter(({ topic, id }) => !handlers.find(topic, id));
    await store.commit(
      absent.map((handler) => remove(loadedHandlersTable, keyOf(handler))),
      { sync: true },
    );
  }

  /** A file that now names another topic or id takes its former handler away in the same step. */
  private async applyFile(
    { name, content }: Checked<TopicHandlerSpec>,
    unclaimed: readonly LoadedHandler[],
  ): Promise<void> {
    const replaced = [content, ...unclaimed.filter(({ fileName }) => fileName === name)];
    if (isDeepStrictEqual(this.existing(replaced), [content])) return;
    await this.parts.handlers.replace(() => ({ old: this.existing(replaced), new: [content] }));
  }

  private async checkHandler(text: string, fileName: string): Promise<TopicHandlerSpec> {
    const { topic, id, kind, options, match } = await readHandlerFile(text, fileName, this.reading);
    if (this.parts.handlers.find(topic, id)) {
      checkFromFile({ id, isFromFile: this.loaded.has(keyOf({ topic, id })) }, 'handler');
    }
    return { topic, id, actions: [{ kind, options }], match };
  }

  private existing(names: readonly { topic: string; id: string }[]): TopicHandlerSpec[] {
    return names.flatMap(({ topic, id }) => this.parts.handlers.find(topic, id) ?? []);
  }
}
