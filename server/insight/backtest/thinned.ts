/** Even, so that they merge in pairs. */
const MOST_STRETCHES = 300;

/** Milliseconds since 1970, and a value. */
export type Sample = readonly [time: number, value: number];

interface Stretch {
  low: Sample;
  high: Sample;
}

/** Any number of samples in a fixed space: the lowest and highest of each stretch, so that no spike is lost. */
export class Thinned {
  private stretches: Stretch[] = [];
  private samplesPerStretch = 1;
  private roomInLast = 0;

  add(time: number, value: number): void {
    const last = this.stretches[this.stretches.length - 1];
    if (last && this.roomInLast > 0) {
      if (value < last.low[1]) last.low = [time, value];
      if (value > last.high[1]) last.high = [time, value];
      this.roomInLast--;
      return;
    }
    if (this.stretches.length === MOST_STRETCHES) this.halve();
    const sample: Sample = [time, value];
    this.stretches.push({ low: sample, high: sample });
    this.roomInLast = this.samplesPerStretch - 1;
  }

  /** In the order of time. */
  samples(): Sample[] {
    const kept = this.stretches.flatMap(({ low, high }) => (low === high ? [low] : [low, high]));
    return kept.sort((a, b) => a[0] - b[0]);
  }

  private halve(): void {
    this.stretches = this.stretches.flatMap((first, index, all) => {
      const second = all[index + 1];
      if (index % 2 === 1 || !second) return [];
      const low = second.low[1] < first.low[1] ? second.low : first.low;
      const high = second.high[1] > first.high[1] ? second.high : first.high;
      return [{ low, high }];
    });
    this.samplesPerStretch *= 2;
  }
}
