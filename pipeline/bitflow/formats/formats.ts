import type { Clock } from '../../clock.js';
import type { Header, Sample } from '../sample.js';
import type { Format } from '../script/endpoint.js';
import { BinaryDecoder, binaryWriter } from './binary.js';
import type { ByteWriter } from './byte-writer.js';
import { CsvDecoder, csvWriter } from './csv.js';
import { DetectingDecoder } from './detect.js';
import type { Decoder, Writer } from './format.js';
import { LineDecoder, lineWriter } from './line-protocol.js';
import { formatText, USUAL_WIDTH } from './text.js';

/** Without a format, it is detected. */
export function createDecoder(format: Format | undefined, clock: Clock): Decoder {
  if (format === 'bin') return new BinaryDecoder();
  if (format === 'lp') return new DetectingDecoder(new LineDecoder(clock));
  return new DetectingDecoder(format === 'csv' ? new CsvDecoder() : undefined);
}

/** Writes one stream: each sample, after its header if that is another than the last. */
export class Encoder {
  private readonly writer: Writer;
  private header: Header | undefined = undefined;

  /** `width` gives the terminal's, if there is one. */
  constructor(format: Format, width: () => number | undefined = () => undefined) {
    const text: Writer = {
      sample: (sample, output) => output.text(formatText(sample, width() || USUAL_WIDTH)),
    };
    this.writer = { csv: csvWriter, bin: binaryWriter, lp: lineWriter, text }[format];
  }

  write(sample: Sample, output: ByteWriter): void {
    if (!sample.header.equals(this.header)) this.writer.header?.(sample.header, output);
    this.header = sample.header;
    this.writer.sample(sample, output);
  }
}
