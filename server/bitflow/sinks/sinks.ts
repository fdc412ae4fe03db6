import type { Sink, SinkMaker } from '../../../pipeline/bitflow/run/world.js';
import { type Endpoint, outputFormat } from '../../../pipeline/bitflow/script/endpoint.js';
import type { RunContext } from '../options.js';
import type { Cleaner } from './cleaner.js';
import { ConnectingSink } from './connecting.js';
import { Files } from './files.js';
import { ListeningSink } from './listening.js';
import { StandardOutput } from './standard-output.js';

const NOWHERE: Sink = { write: () => undefined, close: () => undefined };

/** The sinks of one run. */
export class Sinks {
  private readonly files: Files;
  private readonly unclosed = new Set<Sink>();
  private standard: StandardOutput | undefined;

  constructor(
    private readonly run: RunContext,
    private readonly cleaner: Cleaner,
  ) {
    this.files = new Files(run, cleaner);
  }

  get standardOutput(): StandardOutput {
    this.standard ??= new StandardOutput(this.run);
    return this.standard;
  }

  async open(endpoint: Endpoint): Promise<SinkMaker> {
    switch (endpoint.transport) {
      case 'file':
        this.cleaner.addOutput(endpoint.target);
        return () => this.tracked(this.files.sink(endpoint));
      case 'files':
        return () => this.tracked(this.files.templateSink(endpoint));
      case 'tcp':
        return () => this.tracked(new ConnectingSink(endpoint, this.run));
      case 'listen': {
        const sink = new ListeningSink(endpoint, this.run);
        await sink.open();
        return this.shared(sink);
      }
      case 'farad':
      case 'farads': {
        // Few pipelines need the HTTP client, and loading it would slow the start of all.
        const { FaradSink } = await import('./farad.js');
        return this.shared(new FaradSink(endpoint, this.run));
      }
      case 'std':
        return this.shared(this.standardOutput.sink(outputFormat(endpoint)));
      case 'box':
        return this.shared(this.standardOutput.box());
      case 'empty':
        return () => NOWHERE;
    }
  }

  /** Closes those that the end of the stream has not reached. */
  async close(): Promise<void> {
    const closings = [...this.unclosed].map(async (sink) => sink.close());
    await Promise.all(closings.map((closing) => closing.catch((error) => this.run.fail(error))));
    await this.standard?.close();
  }

  private tracked(sink: Sink): Sink {
    this.unclosed.add(sink);
    return {
      write: (sample) => sink.write(sample),
      close: () => (this.unclosed.delete(sink) ? sink.close() : undefined),
    };
  }

  /** One sink for all instances of a branch, none of which may close it. */
  private shared(sink: Sink): SinkMaker {
    const whole = this.tracked(sink);
    return (isOnly) => (isOnly ? whole : { ...NOWHERE, write: whole.write });
  }
}
