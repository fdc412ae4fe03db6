import { Encoder } from '../../../pipeline/bitflow/formats/formats.js';
import { formatText, USUAL_WIDTH } from '../../../pipeline/bitflow/formats/text.js';
import type { Sink } from '../../../pipeline/bitflow/run/world.js';
import type { Sample } from '../../../pipeline/bitflow/sample.js';
import type { Format } from '../../../pipeline/bitflow/script/endpoint.js';
import type { CancelTimer } from '../../../pipeline/clock.js';
import { MILLISECOND } from '../../../pipeline/model/duration.js';
import type { RunContext } from '../options.js';
import { Outlet } from './outlet.js';

const REDRAW_PAUSE = 200 * MILLISECOND;
const CLEAR_SCREEN = '\x1b[H\x1b[2J';

/** All that a run writes to the standard output, in order. */
export class StandardOutput {
  private readonly outlet: Outlet;
  /** Sinks of one format share it, since their headers share the stream. */
  private readonly encoders = new Map<Format, Encoder>();

  constructor(private readonly run: RunContext) {
    this.outlet = new Outlet(run.options.terminal.stdout);
  }

  print(text: string): void {
    this.outlet.output.text(text);
    void this.written();
  }

  sink(format: Format): Sink {
    const encoder = this.encoders.get(format) ?? new Encoder(format, () => this.width);
    this.encoders.set(format, encoder);
    return {
      write: (sample) => {
        encoder.write(sample, this.outlet.output);
        return this.written();
      },
      close: () => this.outlet.flush(),
    };
  }

  /** Shows the newest sample. Only a terminal is cleared for it. */
  box(): Sink {
    const { clock, terminal } = this.run.options;
    let newest: Sample | undefined;
    let cancel: CancelTimer | undefined;
    const draw = (): undefined => {
      cancel?.();
      if (newest) this.print((terminal.stdout.isTTY ? CLEAR_SCREEN : '') + formatText(newest, this.width));
      [newest, cancel] = [undefined, undefined];
    };
    return {
      write(sample): undefined {
        newest = sample;
        cancel ??= clock.at(clock.now().plus(REDRAW_PAUSE), draw);
      },
      close: draw,
    };
  }

  async close(): Promise<void> {
    await this.outlet.flush();
    this.checkFailure();
    this.outlet.detach();
  }

  private get width(): number {
    return this.run.options.terminal.stdout.columns || USUAL_WIDTH;
  }

  private written(): Promise<void> | undefined {
    this.checkFailure();
    return this.outlet.written();
  }

  private checkFailure(): void {
    const failure: NodeJS.ErrnoException | undefined = this.outlet.failure;
    // A reader such as `head` may leave early, which is no failure.
    if (failure?.code === 'EPIPE') this.run.stop();
    else if (failure) this.run.fail(new Error(`cannot write the output: ${failure.message}`));
  }
}
