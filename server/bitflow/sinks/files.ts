import { appendFileSync, closeSync, openSync } from 'node:fs';
import { resolve } from 'node:path';
import { ByteWriter } from '../../../pipeline/bitflow/formats/byte-writer.js';
import { Encoder } from '../../../pipeline/bitflow/formats/formats.js';
import type { Sink } from '../../../pipeline/bitflow/run/world.js';
import type { Sample } from '../../../pipeline/bitflow/sample.js';
import { type Endpoint, type Format, outputFormat } from '../../../pipeline/bitflow/script/endpoint.js';
import { expandTemplate } from '../../../pipeline/bitflow/tag-template.js';
import { messageOf } from '../../../pipeline/errors.js';
import { memoizeRepeating } from '../../../pipeline/memo.js';
import type { Series } from '../../../pipeline/model/series.js';
import { Tags } from '../../../pipeline/model/tags.js';
import type { RunContext } from '../options.js';
import { mixedFormats, prepareToAppend } from './appending.js';
import type { Cleaner } from './cleaner.js';
import { claimFile, isDeviceOrPipe } from './file-names.js';
import { CHUNK_BYTES } from './outlet.js';

/** Writes block, which holds the source up. A file is open only meanwhile, so there may be any number. */
class OutputFile {
  private readonly output = new ByteWriter();
  private readonly encoder: Encoder;
  private target: { readonly path: string; readonly descriptor?: number } | undefined;
  private isFlushPlanned = false;

  constructor(
    private readonly wantedPath: string,
    readonly format: Format,
    private readonly run: RunContext,
    private readonly isForFurtherHeader: boolean,
  ) {
    this.encoder = new Encoder(format);
  }

  write(sample: Sample): void {
    this.encoder.write(sample, this.output);
    this.target ??= this.open();
    if (this.output.length >= CHUNK_BYTES) this.flush();
    else if (!this.isFlushPlanned) this.planFlush();
  }

  close(): void {
    this.flush();
    if (this.target?.descriptor !== undefined) closeSync(this.target.descriptor);
    this.target = undefined;
  }

  private open(): { path: string; descriptor?: number } {
    const { wantedPath: path, run } = this;
    // Closing a pipe would tell its reader that the stream has ended.
    if (isDeviceOrPipe(path)) return { path, descriptor: openSync(path, 'w') };
    if (run.options.filesAppend) {
      prepareToAppend(path, this.format);
      return { path };
    }
    const claimed = claimFile(path);
    const cause = this.isForFurtherHeader ? 'the samples have another header' : 'the file exists';
    if (claimed === path) run.options.log('debug', 'writing', { file: path });
    else run.options.log('info', `writing under another name, as ${cause}`, { file: claimed });
    return { path: claimed };
  }

  private flush(): void {
    if (!this.target || this.output.length === 0) return;
    const { path, descriptor } = this.target;
    try {
      appendFileSync(descriptor ?? path, this.output.take());
    } catch (error) {
      this.run.fail(new Error(`cannot write ${path}: ${messageOf(error)}`, { cause: error }));
    }
  }

  private planFlush(): void {
    this.isFlushPlanned = true;
    setImmediate(() => {
      this.isFlushPlanned = false;
      this.flush();
    });
  }
}

/** The files of one run. */
export class Files {
  /** Sinks that append to one file share it, since their headers share the stream. */
  private readonly appended = new Map<string, OutputFile>();

  constructor(
    private readonly run: RunContext,
    private readonly cleaner: Cleaner,
  ) {}

  /** One file for each header, unless they are appended or the format has none. */
  sink(endpoint: Endpoint): Sink {
    const { target: path } = endpoint;
    const format = outputFormat(endpoint);
    const files = this.run.options.filesAppend ? this.appended : new Map<string, OutputFile>();
    const own = new Set<OutputFile>();
    const fileFor = memoizeRepeating(({ key: headerKey }: Sample['header']) => {
      const isOneStream = files === this.appended || format === 'lp' || isDeviceOrPipe(path);
      const key = isOneStream ? resolve(path) : headerKey;
      const file = files.get(key) ?? new OutputFile(path, format, this.run, own.size > 0);
      if (file.format !== format) throw mixedFormats(path, format, file.format);
      files.set(key, file);
      own.add(file);
      return file;
    });
    return {
      write: (sample) => void fileFor(sample.header).write(sample),
      close(): undefined {
        for (const file of own) file.close();
      },
    };
  }

  /** One file sink for each expansion of the template. */
  templateSink(endpoint: Endpoint): Sink {
    const { env } = this.run.options.terminal;
    const sinks = new Map<string, Sink>();
    const sinkFor = memoizeRepeating(({ tags }: Series) => {
      const target = expandTemplate(endpoint.target, asFileNames(tags), (name) => variableIn(env, name));
      this.cleaner.clean([target]);
      const sink = sinks.get(target) ?? this.sink({ ...endpoint, target });
      sinks.set(target, sink);
      return sink;
    });
    return {
      write: (sample) => sinkFor(sample.series).write(sample),
      close(): undefined {
        for (const sink of sinks.values()) void sink.close();
      },
    };
  }
}

/** Tags come from senders, who must not choose the folder. */
function asFileNames({ keys, values }: Tags): Tags {
  const harmless = (value: string): string => value.replace(/^\.\.?$|[/\\\0]/g, '_');
  return new Tags(keys, values.map(harmless));
}

export function variableIn(env: NodeJS.ProcessEnv, name: string): string | undefined {
  return Object.hasOwn(env, name) ? env[name] : undefined;
}
