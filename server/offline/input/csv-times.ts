import { NANOS_PER_UNIT, type Precision } from '../../../pipeline/line-protocol/precision.js';
import { SECOND } from '../../../pipeline/model/duration.js';
import { fitsInt64, toInt } from '../../../pipeline/model/int.js';
import { Time } from '../../../pipeline/model/time.js';

const TIMESTAMP = /^-?\d+$/;
const DATE =
  /^(\d{4}-\d\d-\d\d(?:[T ]\d?\d:\d\d)?)(?:(?<=:\d\d):([0-5]\d)(?:\.(\d+))?)?\s*(Z|[+-]\d\d:\d\d)?$/i;
/** Times before this surely fit into 64 bits of nanoseconds. */
const SAFE_SECONDS = 9e9;
const MICROSECOND_DIGITS = 16;

/** Reads a column of times. Rows mostly share their minute with the row before, so that is parsed once. */
export class TimeColumn {
  private latest: { text: string; time: Time | undefined } = { text: '', time: undefined };
  private minute: { text: string; zone: string; time: Time | undefined } | undefined;

  constructor(private readonly precision: Precision | 'auto') {}

  read(text: string): Time | undefined {
    if (text !== this.latest.text)
      this.latest = {
        text,
        time: TIMESTAMP.test(text) ? timestampIn(text, this.precision) : this.dateIn(text),
      };
    return this.latest.time;
  }

  /** A date without a zone is in UTC. */
  private dateIn(date: string): Time | undefined {
    const parts = DATE.exec(date);
    if (!parts) return undefined;
    const [, text = '', second = '0', fraction = '', zone = 'Z'] = parts;
    if (text !== this.minute?.text || zone !== this.minute.zone) {
      const [day, clock = '00:00'] = text.split(/[T ]/i);
      this.minute = { text, zone, time: Time.parse(`${day}T${clock.padStart(5, '0')}:00${zone}`) };
    }
    const { time } = this.minute;
    const digits = fraction.slice(0, 9);
    return time && new Time(time.seconds + Number(second), Number(digits) * 10 ** (9 - digits.length));
  }
}

function timestampIn(text: string, precision: Precision | 'auto'): Time | undefined {
  const unit = Number(precision === 'auto' ? unitFor(text) : NANOS_PER_UNIT[precision]);
  // Cutting the digits at the second spares BigInt.
  if (unit <= SECOND && !text.startsWith('-')) {
    const cut = Math.max(text.length - Math.round(Math.log10(SECOND / unit)), 0);
    const seconds = Number(text.slice(0, cut));
    if (seconds < SAFE_SECONDS) return new Time(seconds, Number(text.slice(cut)) * unit);
  }
  const nanos = BigInt(text) * BigInt(unit);
  return fitsInt64(nanos) ? Time.fromNanos(toInt(nanos)) : undefined;
}

/** The nanoseconds of the largest unit in which the time lies before the year 2128. */
function unitFor(timestamp: string): number {
  // So many digits are slow to convert, and too many for any other unit.
  if (timestamp.length > MICROSECOND_DIGITS) return 1;
  const count = Number(timestamp);
  let unit = SECOND;
  while (unit > 1 && count * unit >= 5e9 * SECOND) unit /= 1000;
  return unit;
}
