// A checkpoint is one object: gzipped lines of JSON, for each run a head and then its pieces.
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { promisify } from 'node:util';
import { constants, createGzip, gunzip } from 'node:zlib';
import { v4 as uuid } from 'uuid';
import { z } from 'zod';
import { type Snapshot, type StatePiece, stateHead, statePiece } from '../../pipeline/run/saved-task.js';
import { type TopicStates, topicStates } from '../cluster-tables.js';
import type { Objects } from './objects.js';
import { persist } from './persist.js';

const SLICE_MS = 10;
const LINE_FEED = 0x0a;
/** Begins the line of a head, so that pieces need not be parsed to be passed over. */
const HEAD_MARK = '#';

const runHead = z.object({ run: z.string(), head: stateHead, open: topicStates.optional() });

export interface RunState {
  readonly snapshot: Snapshot;
  /** What the run knows of its topics. */
  readonly open: TopicStates | undefined;
}

/** By the ids of the runs. */
export type RunStates = ReadonlyMap<string, RunState>;

export class CheckpointObjects {
  constructor(readonly objects: Objects) {}

  /** Encodes in short slices. */
  pack(states: RunStates): Promise<Buffer> {
    const text = Readable.from(inSlices(linesOf(states)));
    return buffer(text.compose(createGzip({ level: constants.Z_BEST_SPEED })));
  }

  /** Waits for NATS until `signal` fires. Gives the object's name. */
  async save(packed: Buffer, signal: AbortSignal): Promise<string> {
    const name = uuid();
    await persist(signal, () => this.objects.put(name, Readable.from([packed])));
    return name;
  }

  /** Throws `Final` if it is gone. */
  async load(name: string, signal: AbortSignal): Promise<RunStates> {
    const bytes = await promisify(gunzip)(await persist(signal, () => buffer(this.objects.get(name))));
    const states = new Map<string, RunState>();
    let pieces: Buffer[] = [];
    for (let start = 0, end = bytes.indexOf(LINE_FEED); end >= 0; end = bytes.indexOf(LINE_FEED, start)) {
      const line = bytes.subarray(start, end);
      start = end + 1;
      if (line[0] !== HEAD_MARK.charCodeAt(0)) {
        pieces.push(line);
        continue;
      }
      const { run, head, open } = runHead.parse(JSON.parse(line.toString('utf8', HEAD_MARK.length)));
      pieces = [];
      states.set(run, { open, snapshot: { head, pieces: parsePieces(pieces) } });
    }
    return states;
  }
}

function* linesOf(states: RunStates): Generator<string> {
  for (const [run, { snapshot, open }] of states) {
    yield HEAD_MARK + JSON.stringify(z.encode(runHead, { run, head: snapshot.head, open }));
    for (const piece of snapshot.pieces) yield JSON.stringify(piece);
  }
}

async function* inSlices(lines: Iterable<string>): AsyncGenerator<string> {
  let slice = '';
  let sliceEnd = performance.now() + SLICE_MS;
  for (const line of lines) {
    slice += `${line}\n`;
    if (performance.now() < sliceEnd) continue;
    yield slice;
    await nextTurn();
    slice = '';
    sliceEnd = performance.now() + SLICE_MS;
  }
  yield slice;
}

function* parsePieces(lines: readonly Buffer[]): Generator<StatePiece> {
  for (const line of lines) yield statePiece.parse(JSON.parse(line.toString()));
}
