import { open } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { v4 as uuid } from 'uuid';
import type { Clock } from '../../pipeline/clock.js';
import { messageOf } from '../../pipeline/errors.js';
import type { Time } from '../../pipeline/model/time.js';
import { writeBatchFile } from '../../store/recordings/batch-file.js';
import {
  fileNameOf,
  MOST_ID_BYTES,
  openFootage,
  type RecordingFolder,
} from '../../store/recordings/folder.js';
import type { Footage, FootageType } from '../../store/recordings/footage.js';
import { newFile } from '../../store/recordings/new-file.js';
import { formatPoints, writeStreamFile } from '../../store/recordings/stream-file.js';
import { type RecordingRecord, recordingsTable } from '../../store/replay-tables.js';
import type { Store } from '../../store/store.js';
import { Refused } from '../errors.js';
import type { Flow } from '../execution.js';
import { checkId, type Selection } from '../ids.js';
import type { Log } from '../log.js';
import type { Tasks } from '../tasks/tasks.js';
import { Jobs, type WithProgress } from './jobs.js';
import { LiveStream, scopeOf } from './live-stream.js';
import type { Past, QueryRequest, TimeRange } from './past.js';
import { batchGraphOf, graphOf } from './task-graph.js';

export type Recording = WithProgress<RecordingRecord>;

interface RecordingParts {
  readonly store: Store;
  readonly clock: Clock;
  readonly log: Log;
  readonly engine: Flow;
  readonly tasks: Tasks;
  readonly folder: RecordingFolder;
  readonly past: Past;
}

/** A UUID, if absent. */
type Id = string | undefined;

/** Makes, lists, hands out and deletes the files of the replay folder. */
export class Recordings {
  private readonly jobs: Jobs<RecordingRecord>;

  constructor(private readonly parts: RecordingParts) {
    this.jobs = new Jobs('recording', recordingsTable, parts);
  }

  /** A folder that cannot be read costs only the recordings. */
  async load(): Promise<void> {
    await this.jobs.load();
    await this.matchFolder().catch((error) =>
      this.parts.log.write('error', 'cannot read the replay folder', { err: messageOf(error) }),
    );
  }

  get(id: string): Recording {
    return this.jobs.get(id);
  }

  list(selection: Selection): Recording[] {
    return this.jobs.list(selection);
  }

  /** Without a task, it takes every point. */
  recordStream(id: Id, task: string | undefined, stop: Time): Promise<Recording> {
    const { engine, clock, tasks, folder } = this.parts;
    const file = { id: this.newId(id), type: 'stream' } as const;
    const scope = scopeOf(task === undefined ? undefined : graphOf(tasks.get(task)));
    return this.jobs.start({ ...file, size: 0 }, async (run) => {
      const start = clock.now();
      const live = new LiveStream(engine, clock, scope, stop);
      run.signal.addEventListener('abort', () => live.end(run.signal.reason));
      run.progress = () => Number(clock.now().since(start)) / Number(stop.since(start));
      try {
        run.outcome.size = await folder.create(file, (path) => writeStreamFile(path, live));
      } finally {
        live.end();
      }
    });
  }

  recordBatch(id: Id, task: string, range: TimeRange): Promise<Recording> {
    const ownId = this.newId(id);
    const graph = batchGraphOf(this.parts.tasks.get(task));
    return this.record(ownId, 'batch', (signal) => this.parts.past.ofTask(graph, range, signal));
  }

  recordQuery(id: Id, type: FootageType, request: QueryRequest): Promise<Recording> {
    return this.record(this.newId(id), type, (signal) => this.parts.past.ofQuery(request, type, [], signal));
  }

  /** The recording is listed only once all of the file has been found readable. */
  upload(id: string, type: FootageType, bytes: AsyncIterable<Buffer>): Promise<Recording> {
    const file = { id: this.newId(id), type };
    return this.jobs.add(id, async () => {
      const size = await this.parts.folder.create(file, async (path) => {
        await pipeline(bytes, newFile(path));
        await readThrough(path, type).catch((error) => {
          throw new Refused(`the file is not a ${type} recording: ${messageOf(error)}`);
        });
      });
      return { ...file, size, date: this.parts.clock.now() };
    });
  }

  async download(id: string): Promise<{ name: string; size: number; bytes: Readable }> {
    const recording = this.finished(id);
    const file = await open(await this.parts.folder.fetch(recording));
    return { name: fileNameOf(recording), size: (await file.stat()).size, bytes: file.createReadStream() };
  }

  /** Throws unless the recording is whole. */
  finished(id: string): Recording {
    const recording = this.jobs.get(id);
    if (recording.status === 'finished') return recording;
    throw new Refused(
      `recording ${id} ${recording.error ? `failed: ${recording.error}` : 'is still running'}`,
    );
  }

  async open(recording: Recording): Promise<Footage> {
    return openFootage(await this.parts.folder.fetch(recording), recording.type);
  }

  delete(id: string): Promise<void> {
    return this.jobs.delete(id, (recording) => this.parts.folder.remove(recording));
  }

  close(): Promise<void> {
    return this.jobs.close();
  }

  private record(id: string, type: FootageType, fetch: (signal: AbortSignal) => Footage): Promise<Recording> {
    return this.jobs.start({ id, type, size: 0 }, async (run) => {
      const footage = fetch(run.signal);
      run.progress = footage.progress;
      run.outcome.size = await this.parts.folder.create({ id, type }, (path) =>
        footage.type === 'stream'
          ? writeStreamFile(path, formatPoints(footage.points), run.signal)
          : writeBatchFile(path, footage.queries),
      );
    });
  }

  private newId(id: string = uuid()): string {
    checkId(id, 'recording');
    if (Buffer.byteLength(id) > MOST_ID_BYTES) {
      throw new Refused(`a recording id names a file, so it may have at most ${MOST_ID_BYTES} bytes`);
    }
    if (!this.jobs.byId.has(id) && this.parts.folder.holds(id)) {
      throw new Refused(`the replay folder already holds a recording ${id}, which a restart will list`);
    }
    return id;
  }

  /** Forgets the recordings whose files are gone, and lists the files that were put there. */
  private async matchFolder(): Promise<void> {
    const files = await this.parts.folder.survey();
    const names = new Set(files.map(fileNameOf));
    for (const recording of [...this.jobs.byId.values()]) {
      if (recording.status === 'finished' && !names.has(fileNameOf(recording)))
        await this.jobs.delete(recording.id);
    }
    for (const file of files.filter(({ id, type }) => this.jobs.byId.get(id)?.type !== type)) {
      await this.jobs
        .add(file.id, async () => file)
        .catch((error) =>
          this.parts.log.write('warn', 'cannot list a recording', {
            file: fileNameOf(file),
            err: messageOf(error),
          }),
        );
    }
  }
}

async function readThrough(path: string, type: FootageType): Promise<void> {
  const footage = await openFootage(path, type);
  try {
    for (const part of footage.type === 'stream' ? [footage.points] : footage.queries) {
      for await (const _ of part);
    }
  } finally {
    footage.close?.();
  }
}
