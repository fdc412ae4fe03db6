import { memoize } from '../memo.js';
import { Names } from './names.js';
import { Tags } from './tags.js';

/** What points are grouped by: some tag names and, perhaps, the measurement. */
export class Dimensions {
  private static readonly byTagsAlone = memoize((tags: Names) => new Dimensions(tags, false));
  private static readonly withMeasurement = memoize((tags: Names) => new Dimensions(tags, true));
  static readonly NONE = Dimensions.of(Names.NONE, false);

  /** `Series.groupedBy` mostly saves this look-up. */
  readonly apply = memoize((series: Series) => series.with({ dimensions: this }));

  private constructor(
    readonly tags: Names,
    readonly byMeasurement: boolean,
  ) {}

  static of(tags: Names, byMeasurement: boolean): Dimensions {
    return byMeasurement ? Dimensions.withMeasurement(tags) : Dimensions.byTagsAlone(tags);
  }
}

export interface SeriesParts {
  readonly name: string;
  readonly tags?: Tags;
  readonly dimensions?: Dimensions;
  readonly database?: string;
  readonly retentionPolicy?: string;
  /** If it is at hand. */
  readonly group?: Group | undefined;
}

/**
 * All that a point has besides its time and fields. Many points share one, so whatever follows from it is
 * worked out once and kept with `memoize`. Identity is only a cache key: two objects may be equal.
 */
export class Series {
  /** The measurement. */
  readonly name: string;
  readonly tags: Tags;
  /** Those of `tags`. Most nodes need no more, and then need not wait for that object. */
  readonly tagKeys: Names;
  readonly dimensions: Dimensions;
  /** Empty, like the policy, for points that a node built. */
  readonly database: string;
  readonly retentionPolicy: string;
  /** Where the last router to meet it sends its points. Only that router reads it. */
  route: unknown = undefined;
  private knownGroup: Group | undefined;
  private firstGrouped: Series | undefined = undefined;
  private lastGrouped: Series | undefined = undefined;
  private lastTakenOut: Series | undefined = undefined;

  constructor(parts: SeriesParts) {
    this.name = parts.name;
    this.tags = parts.tags ?? Tags.NONE;
    this.tagKeys = this.tags.keys;
    this.dimensions = parts.dimensions ?? Dimensions.NONE;
    this.database = parts.database ?? '';
    this.retentionPolicy = parts.retentionPolicy ?? '';
    this.knownGroup = parts.group;
  }

  /** The same series under these dimensions. Tasks that group alike share the result. */
  groupedBy(dimensions: Dimensions): Series {
    // Most series are grouped in one way only, and then need no entry in a WeakMap, which slows collections.
    this.firstGrouped ??= this.with({ dimensions });
    if (this.firstGrouped.dimensions === dimensions) return this.firstGrouped;
    if (this.lastGrouped?.dimensions !== dimensions) this.lastGrouped = dimensions.apply(this);
    return this.lastGrouped;
  }

  /** The series of a point that leaves a batch: its own tags, under the batch's name and dimensions. */
  outOf({ name, dimensions }: Series): Series {
    if (this.lastTakenOut?.name !== name || this.lastTakenOut.dimensions !== dimensions) {
      const group = name === this.name && dimensions === this.dimensions ? this.knownGroup : undefined;
      this.lastTakenOut = new Series({ name, dimensions, tags: this.tags, group });
    }
    return this.lastTakenOut;
  }

  get group(): Group {
    this.knownGroup ??= Group.of(this);
    return this.knownGroup;
  }

  with(changes: Partial<SeriesParts>): Series {
    return new Series({
      name: changes.name ?? this.name,
      tags: changes.tags ?? this.tags,
      dimensions: changes.dimensions ?? this.dimensions,
      database: changes.database ?? this.database,
      retentionPolicy: changes.retentionPolicy ?? this.retentionPolicy,
    });
  }
}

/** A group's place in one of the executor's tables. */
export interface GroupSlot {
  /** Undefined once the group has left it. */
  readonly table: object | undefined;
  /** The one that was used after it the last time. */
  next: GroupSlot | undefined;
}

/** The points whose dimensions have the same values. Groups are equal when their keys are. */
export class Group {
  private static count = 0;
  static readonly ALL = new Group(Dimensions.NONE, Tags.NONE, '');

  /** Unlike `id`, it tells apart tag values that hold `,` or `=`. */
  readonly key: string;
  /** From 1 on, and another for each object. */
  readonly serial: number = ++Group.count;
  /** Where the executor last found it. */
  lastSlot: GroupSlot | undefined = undefined;
  private lastSeries: Series | undefined = undefined;

  constructor(
    readonly dimensions: Dimensions,
    /** One tag for each dimension, empty ones included. */
    readonly tags: Tags,
    /** Empty unless grouped by measurement. */
    readonly measurement: string,
  ) {
    const name = dimensions.byMeasurement ? measurement : 0;
    this.key = JSON.stringify([name, tags.keys.list, tags.values]);
  }

  static of({ dimensions, tags, name }: Series): Group {
    if (dimensions === Dimensions.NONE) return Group.ALL;
    return new Group(dimensions, tags.pick(dimensions.tags), dimensions.byMeasurement ? name : '');
  }

  /** The name that users see: `k1=v1,k2=v2`, after the measurement and a line feed if that counts. */
  get id(): string {
    const pairs = this.tags.entries().map(([key, value]) => `${key}=${value}`);
    if (!this.dimensions.byMeasurement) return pairs.join(',');
    return pairs.length === 0 ? this.measurement : `${this.measurement}\n${pairs.join(',')}`;
  }

  /** The series of a batch or a result of this group: its tags only, and no database. */
  series(name: string): Series {
    if (this.lastSeries?.name !== name) {
      this.lastSeries = new Series({ name, tags: this.tags, dimensions: this.dimensions, group: this });
    }
    return this.lastSeries;
  }
}
