import { InternTable } from '../memo.js';
import { MINUTE } from '../model/duration.js';
import { Series } from '../model/series.js';
import { Time } from '../model/time.js';
import { BadLine } from './bad-line.js';
import type { Body, BytePattern } from './body.js';
import { BACKSLASH, LINE_FEED, SPACE } from './bytes.js';
import type { FieldShape } from './field-shape.js';
import { splitSeriesKey, TagParser } from './series-key.js';

/** A series is forgotten after one to two times this without a point, or sooner if the table is full. */
const SWEEP_INTERVAL = 10 * MINUTE;
const CAPACITY = 500_000;
const FNV_PRIME = 0x01000193;

/** Where a body is written to. One object stands for each pair, so that they compare by identity. */
export interface Destination {
  readonly database: string;
  readonly retentionPolicy: string;
  readonly hashSeed: number;
}

interface Measurement {
  readonly name: string;
  /** The shapes that its lines have had lately. */
  readonly shapes: FieldShape[];
  readonly tags: TagParser;
}

/** It is itself the pattern of its key, so that matching a line touches one object less. */
export interface KnownSeries extends BytePattern {
  readonly series: Series;
  readonly measurement: Measurement;
  readonly destination: Destination;
  /** The shape of its last line. */
  shape: FieldShape | undefined;
  /** The series of the line after its last one. Agents repeat their order, so this mostly saves the look-up. */
  successor: KnownSeries | undefined;
  sameHash: KnownSeries | undefined;
  seenSinceSweep: boolean;
}

export type SeenSeries = Pick<KnownSeries, 'series' | 'measurement'>;

/** Finds a line's series by the bytes of its key, so that each key is parsed once. */
export class SeriesTable {
  private byHash = new Map<number, KnownSeries>();
  private count = 0;
  private nextSweep = Time.ZERO;
  private readonly destinations = new InternTable<Destination>(1000);
  private readonly measurements = new InternTable<Measurement>(10_000);
  private readonly sweepInterval: number;

  /** Where groups expire sooner than series would, the series go with them. */
  constructor(
    private readonly capacity: number = CAPACITY,
    idleExpiry = 0,
  ) {
    this.sweepInterval = Math.min(SWEEP_INTERVAL, idleExpiry || SWEEP_INTERVAL);
  }

  get size(): number {
    return this.count;
  }

  list(): SeenSeries[] {
    const all: SeenSeries[] = [];
    for (const first of this.byHash.values()) {
      for (let known: KnownSeries | undefined = first; known; known = known.sameHash) all.push(known);
    }
    return all;
  }

  destination(database: string, retentionPolicy: string): Destination {
    // A random seed keeps a sender from choosing keys that collide. It never shows in any output.
    const create = (): Destination => ({
      database,
      retentionPolicy,
      hashSeed: (Math.random() * 2 ** 32) | 0,
    });
    return this.destinations.intern(JSON.stringify([database, retentionPolicy]), create);
  }

  /** The series whose key begins at `start`. `previous` is that of the line before. Throws `BadLine`. */
  find(body: Body, start: number, destination: Destination, previous: KnownSeries | undefined): KnownSeries {
    const guess = previous?.successor;
    const isRight = guess && body.matches(start, guess) && body.at(start + guess.length) === SPACE;
    const known = isRight ? guess : this.lookUp(body, start, destination);
    if (previous && !isRight) previous.successor = known;
    known.seenSinceSweep = true;
    return known;
  }

  forgetIdle(now: Time): void {
    if (now.isBefore(this.nextSweep)) return;
    this.nextSweep = now.plus(this.sweepInterval);
    this.sweep();
  }

  private lookUp(body: Body, start: number, destination: Destination): KnownSeries {
    let hash = destination.hashSeed;
    let end = start;
    for (let last = 0, byte = body.at(end); byte !== SPACE || last === BACKSLASH; byte = body.at(++end)) {
      if (byte === LINE_FEED) throw new BadLine('there is no field; a line is: name[,tag=value] field=value');
      hash = Math.imul(hash ^ byte, FNV_PRIME);
      last = byte;
    }
    for (let known = this.byHash.get(hash); known; known = known.sameHash) {
      const isSame = known.destination === destination && known.length === end - start;
      if (isSame && body.matches(start, known)) return known;
    }
    return this.add(hash, this.learn(body, start, end, destination));
  }

  private learn(body: Body, start: number, end: number, destination: Destination): KnownSeries {
    const { name, tagText } = splitSeriesKey(body, start, end);
    const { database, retentionPolicy } = destination;
    const measurement = this.measurements.intern(name, () => ({ name, shapes: [], tags: new TagParser() }));
    const tags = measurement.tags.parse(tagText);
    const { length, isChunked, parts } = body.pattern(start, end);
    return {
      length,
      isChunked,
      parts,
      series: new Series({ name: measurement.name, tags, database, retentionPolicy }),
      measurement,
      destination,
      shape: undefined,
      successor: undefined,
      sameHash: undefined,
      seenSinceSweep: true,
    };
  }

  private add(hash: number, known: KnownSeries): KnownSeries {
    // A full table is swept until it is half empty, so that sweeps stay rare.
    if (this.count >= this.capacity) while (this.count > this.capacity / 2) this.sweep();
    this.link(hash, known);
    return known;
  }

  private link(hash: number, known: KnownSeries): void {
    known.sameHash = this.byHash.get(hash);
    this.byHash.set(hash, known);
    this.count++;
  }

  private sweep(): void {
    const old = this.byHash;
    this.byHash = new Map();
    this.count = 0;
    for (const [hash, first] of old) {
      for (let known: KnownSeries | undefined = first, next: KnownSeries | undefined; known; known = next) {
        next = known.sameHash;
        known.successor = undefined;
        if (known.seenSinceSweep) this.link(hash, known);
        known.seenSinceSweep = false;
      }
    }
  }
}
