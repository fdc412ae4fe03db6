import type { Body } from '../../line-protocol/body.js';
import { DOT, MINUS, SPACE } from '../../line-protocol/bytes.js';
import { Time } from '../../model/time.js';

const COLON = 0x3a;
/** The length of `2021-03-04 05:06:07`. */
const WHOLE_SECONDS = 19;
const DATE = 10;
const MOST_DECIMALS = 9;
const NANOS_PER_DIGIT = Array.from({ length: MOST_DECIMALS + 1 }, (_, digits) => 10 ** (9 - digits));
const ANY_SPELLING = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d)(?::(\d\d)(?:\.(\d{0,9}))?)?(Z|[+-]\d\d:\d\d)?)?$/;

let lastSecond = Number.NaN;
let lastText = '';

export function formatTime({ seconds, nanos }: Time): string {
  if (seconds !== lastSecond) {
    lastText = new Date(seconds * 1000).toISOString().slice(0, -'.000Z'.length).replace('T', ' ');
    lastSecond = seconds;
  }
  return nanos === 0 ? lastText : `${lastText}.${String(nanos).padStart(9, '0').replace(/0+$/, '')}`;
}

/** Bitflow's spelling, or ISO 8601's. Without a zone it is UTC. */
export function parseTime(text: string): Time | undefined {
  const [, date, clock = '00:00', seconds = '00', fraction, zone = 'Z'] = ANY_SPELLING.exec(text) ?? [];
  return date ? Time.parse(`${date}T${clock}:${seconds}.${fraction || '0'}${zone}`) : undefined;
}

/** Reads Bitflow's own spelling straight from the bytes. */
export class TimeReader {
  /** Where the last time ended. */
  end = 0;
  private lastDate = -1;
  private midnight: Time | undefined = undefined;

  /** Undefined for anything else. */
  read(body: Body, start: number): Time | undefined {
    if (!hasShape(body, start)) return undefined;
    const date =
      body.decimal(start, start + 4) * 10_000 +
      body.decimal(start + 5, start + 7) * 100 +
      body.decimal(start + 8, start + 10);
    if (date !== this.lastDate) {
      this.midnight = parseTime(`${body.text(start, start + DATE)} 00:00:00`);
      this.lastDate = date;
    }
    const hours = body.decimal(start + 11, start + 13);
    const minutes = body.decimal(start + 14, start + 16);
    const seconds = body.decimal(start + 17, start + 19);
    const dot = start + WHOLE_SECONDS;
    this.end = body.at(dot) === DOT ? body.skipDigits(dot + 1) : dot;
    const scale = NANOS_PER_DIGIT[Math.max(0, this.end - dot - 1)];
    if (!this.midnight || !scale || hours > 23 || minutes > 59 || seconds > 59) return undefined;
    const nanos = body.decimal(dot + 1, this.end) * scale;
    return new Time(this.midnight.seconds + hours * 3600 + minutes * 60 + seconds, nanos | 0);
  }
}

function hasShape(body: Body, start: number): boolean {
  return (
    body.skipDigits(start) === start + 4 &&
    hasPair(body, start + 4, MINUS) &&
    hasPair(body, start + 7, MINUS) &&
    hasPair(body, start + 10, SPACE) &&
    hasPair(body, start + 13, COLON) &&
    hasPair(body, start + 16, COLON)
  );
}

/** The separator, and two digits. */
function hasPair(body: Body, start: number, separator: number): boolean {
  return body.at(start) === separator && body.skipDigits(start + 1) === start + 3;
}
