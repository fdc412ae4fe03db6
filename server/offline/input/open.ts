import { createReadStream } from 'node:fs';
import type { Graph } from '../../../pipeline/graph/graph.js';
import type { Point } from '../../../pipeline/model/point.js';
import { openFootage, typeOfFile } from '../../../store/recordings/folder.js';
import type { Footage } from '../../../store/recordings/footage.js';
import { cannotRead } from '../files.js';
import { homeOf, namedIn } from '../task-facts.js';
import type { BadLines } from './bad-lines.js';
import { type Chunks, peek, plainBytes } from './bytes.js';
import { csvDelimiterOf, pointsInCsv } from './csv.js';
import { type LineOptions, pointsInLines } from './lines.js';
import { sorted } from './sorted.js';

export interface InputOptions {
  /** The task that is to read it, which tells what the input leaves open. */
  readonly graph: Graph;
  readonly badLines: BadLines;
  readonly precision?: LineOptions['precision'] | undefined;
  readonly measurement?: string | undefined;
  readonly tags: readonly string[];
  readonly sorts: boolean;
}

/** A recording is known by its name; CSV, line protocol and gzip by their content. `bytes` stand in for the file. */
export async function openInput(file: string, options: InputOptions, bytes?: Chunks): Promise<Footage> {
  const type = typeOfFile(file);
  if (!type && options.graph.type === 'batch')
    throw new Error(
      "a batch task needs its queries' answers: give a .brpl recording, as `record batch` makes",
    );
  const footage: Footage = type
    ? await openFootage(file, type).catch(cannotRead(file))
    : { type: 'stream', points: pointsIn(file, options, bytes), progress: () => 0 };
  return options.sorts && footage.type === 'stream'
    ? { ...footage, points: sorted(footage.points) }
    : footage;
}

async function* pointsIn(file: string, options: InputOptions, bytes?: Chunks): AsyncGenerator<Point[]> {
  const { graph, badLines, precision, tags } = options;
  const common = { home: homeOf(graph), badLines };
  try {
    const { head, all } = await peek(plainBytes(bytes ?? createReadStream(file)));
    const delimiter = csvDelimiterOf(head.toString());
    if (!delimiter && /\.[ct]sv(\.gz)?$/i.test(file))
      throw new Error('its first row must name the columns, one of them time, timestamp or date');
    if (!delimiter) return yield* pointsInLines(all, { ...common, precision: precision ?? 'ns' });
    yield* pointsInCsv(all, delimiter, {
      ...common,
      precision: precision ?? 'auto',
      measurement: options.measurement ?? namedIn(graph, 'measurement')[0] ?? 'csv',
      tags: [...tags, ...namedIn(graph, 'groupBy', 'tags')],
      textIsTag: tags.length === 0,
    });
  } catch (error) {
    cannotRead(file)(error);
  }
}
