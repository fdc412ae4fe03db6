import type { CancelTimer } from '../../clock.js';
import { type BatchTransform, defineStep, type Step, type StepContext } from '../declaration.js';
import { p, type ValuesOf } from '../params.js';
import type { Sample } from '../sample.js';
import { example, HEADER, THIRD } from './examples.js';

const params = {
  tag: p.string('Flushes before a sample in which this tag has changed.').optional(),
  'flush-tags': p.list('The same, for several tags.').optional(),
  'flush-num-samples': p.count('Flushes once so many samples are held.').optional(),
  'flush-time-diff': p.span('Flushes before a sample if those held span so long.').optional(),
  'flush-sample-lag-timeout': p
    .span('Flushes before a sample that is so much later than the last.')
    .optional(),
  'flush-no-samples-timeout': p.span('Flushes after so long on the clock without a sample.').optional(),
  timeout: p.span('The same.').optional(),
  'ignore-close': p.bool('Does not flush at the end of the stream.').default(false),
  'forward-immediately': p.bool('Passes samples on at once, and discards the results.').default(false),
};

type BatchSettings = ValuesOf<typeof params>;

export const batch = defineStep({
  name: 'batch',
  doc: 'Collects samples for the batch steps in its braces, or after it. A new header always flushes them.',
  params,
  example: example('batch(flush-num-samples=2) { sum() }', HEADER, '2,host=b,4,50', THIRD),
  check: (settings) =>
    settings['flush-num-samples'] && settings['flush-time-diff']
      ? 'flush-num-samples and flush-time-diff do not go together'
      : undefined,
  start(settings, context, calls) {
    const transforms = calls.flatMap((call) =>
      call.declaration.kind === 'batch' ? [call.declaration.start(call.settings, context)] : [],
    );
    return new Batcher(settings, transforms, context);
  },
});

class Batcher implements Step {
  private held: Sample[] = [];
  private readonly tags: readonly string[];
  private cancelTimer: CancelTimer | undefined;

  constructor(
    private readonly settings: BatchSettings,
    private readonly transforms: readonly BatchTransform[],
    private readonly context: StepContext,
  ) {
    this.tags = [...(settings['flush-tags'] ?? []), ...(settings.tag === undefined ? [] : [settings.tag])];
  }

  sample(sample: Sample): void {
    const { settings, context } = this;
    if (this.isDueBefore(sample)) this.flush();
    this.held.push(sample);
    if (settings['forward-immediately']) context.emit(sample);
    if (this.held.length === settings['flush-num-samples']) this.flush();
    const timeout = settings['flush-no-samples-timeout'] || settings.timeout;
    this.cancelTimer?.();
    if (timeout) this.cancelTimer = context.after(timeout, () => this.flush());
  }

  finish(): void {
    this.cancelTimer?.();
    if (!this.settings['ignore-close']) this.flush();
  }

  private isDueBefore(sample: Sample): boolean {
    const [first] = this.held;
    const last = this.held.at(-1);
    if (!first || !last) return false;
    const { 'flush-time-diff': span, 'flush-sample-lag-timeout': lag } = this.settings;
    if (span && last.time.since(first.time) >= span) return true;
    if (lag && sample.time.since(last.time) >= lag) return true;
    return !sample.header.equals(last.header) || this.tags.some((tag) => sample.tag(tag) !== last.tag(tag));
  }

  private flush(): void {
    let samples: readonly Sample[] = this.held;
    if (samples.length === 0) return;
    this.held = [];
    for (const transform of this.transforms) samples = transform(samples);
    if (!this.settings['forward-immediately']) for (const sample of samples) this.context.emit(sample);
  }
}
