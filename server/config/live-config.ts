import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../pipeline/errors.js';
import { didYouMean } from '../../pipeline/text/suggest.js';
import { type Override, overridesTable } from '../../store/overrides-table.js';
import { put, type Store } from '../../store/store.js';
import { Forbidden, NotFound, Refused } from '../errors.js';
import { KeyedLock } from '../keyed-lock.js';
import type { Log } from '../log.js';
import { Config, type ConfigSource } from './config.js';
import { type ConfigUpdate, elementName, updatedOverrides, withOverrides } from './overrides.js';
import { REDACTED, redacted } from './secrets.js';
import type { PlainTable, Section } from './section.js';
import { configOverrideSection } from './sections/config-override.js';
import { overridableSections } from './sections/list.js';
import { topLevel } from './sections/top-level.js';

export interface ShownElement {
  readonly name: string;
  /** Each secret shows only whether it is set. */
  readonly options: PlainTable;
}

/** The file's configuration with the API's overrides laid over it. */
export class LiveConfig implements ConfigSource {
  private readonly overrides = new Map<Section, readonly Override[]>();
  private readonly applied = new Map<Section, Config>();
  private readonly listeners: ((section: Section) => void)[] = [];
  private readonly lock = new KeyedLock();

  private constructor(
    private readonly file: Config,
    private readonly store: Store,
  ) {}

  /** Overrides that no longer fit the file are reported and not applied, so that they cannot stop the start. */
  static async load(
    file: Config,
    store: Store,
    log: Log,
    skips = file.get(topLevel)['skip-config-overrides'],
  ): Promise<LiveConfig> {
    const live = new LiveConfig(file, store);
    const applies = file.get(configOverrideSection).enabled && !skips;
    for await (const [name, overrides] of store.entries(overridesTable)) {
      try {
        const section = sectionNamed(name, overridableSections);
        live.overrides.set(section, overrides);
        if (applies) live.applied.set(section, live.check(section, overrides));
      } catch (error) {
        log.write('error', 'cannot apply the stored overrides', {
          service: 'config',
          section: name,
          err: messageOf(error),
        });
      }
    }
    return live;
  }

  get sections(): readonly Section[] {
    return this.file.sections;
  }

  get<Value>(section: Section<Value>): Value {
    return (this.applied.get(section) ?? this.file).get(section);
  }

  onChange(listener: (section: Section) => void): void {
    this.listeners.push(listener);
  }

  /** The sections that the API shows. */
  allOverridable(): readonly Section[] {
    if (!this.file.get(configOverrideSection).enabled)
      throw new Forbidden('[config-override] is not enabled');
    return overridableSections;
  }

  overridable(name: string): Section {
    return sectionNamed(name, this.allOverridable());
  }

  /** Stored overrides show even where they are not applied. */
  show(section: Section): ShownElement[] {
    const plain =
      this.applied.get(section)?.plain(section) ?? this.overlay(section, this.overrides.get(section) ?? []);
    const elements = [plain].flat() as PlainTable[];
    return elements.map((element) => ({
      name: elementName(section, element),
      options: redacted(section, element),
    }));
  }

  /** The change is on disk and in force when this resolves. */
  update(section: Section, element: string | undefined, update: ConfigUpdate): Promise<void> {
    return this.lock.run([section.name], async () => {
      const shown = this.show(section);
      const existing = shown.map(({ name }) => name);
      const overrides = updatedOverrides(
        section,
        this.overrides.get(section) ?? [],
        { element, existing },
        withoutRedacted(update, shown.find(({ name }) => name === element)?.options),
      );
      const config = this.check(section, overrides);
      await this.store.commit([put(overridesTable, section.name, overrides)], { sync: true });
      this.overrides.set(section, overrides);
      this.applied.set(section, config);
      for (const listener of this.listeners) listener(section);
    });
  }

  private overlay(section: Section, overrides: readonly Override[]): unknown {
    return withOverrides(section, this.file.plain(section), overrides);
  }

  private check(section: Section, overrides: readonly Override[]): Config {
    return Config.check(new Map([[section, this.overlay(section, overrides)]]));
  }
}

/** A value that is set back as it was shown stays as it is. Any other with the marker would lose a password. */
function withoutRedacted(update: ConfigUpdate, shown: PlainTable = {}): ConfigUpdate {
  const hasMarker = (value: unknown): boolean => JSON.stringify(value).includes(REDACTED);
  const changes = Object.entries(update.set ?? {}).filter(
    ([key, value]) => !(hasMarker(value) && isDeepStrictEqual(value, shown[key])),
  );
  const [marked] =
    [...changes, ...Object.entries(update.add ?? {})].find(([, value]) => hasMarker(value)) ?? [];
  if (marked !== undefined)
    throw new Refused(`${marked}: ${REDACTED} stands for a hidden password; give the password itself`);
  return { ...update, set: update.set && Object.fromEntries(changes) };
}

function sectionNamed(name: string, sections: readonly Section[]): Section {
  const section = sections.find((candidate) => candidate.name === name);
  if (section) return section;
  const near = didYouMean(
    name,
    sections.map((candidate) => candidate.name),
  );
  throw new NotFound(`there is no section ${name} that the API can change${near}`);
}
