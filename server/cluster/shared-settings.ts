import { MemoryStore } from '../../store/memory-store.js';
import { splitKey } from '../../store/operations.js';
import { overridesTable } from '../../store/overrides-table.js';
import { Access, type Caller, type Credentials } from '../access/access.js';
import type { Basics } from '../basics.js';
import type { Config, ConfigSource } from '../config/config.js';
import { LiveConfig } from '../config/live-config.js';
import type { Section } from '../config/section.js';
import { topLevel } from '../config/sections/top-level.js';
import type { Renewal } from './protocol.js';

/** A member's copy of the users and the configuration's overrides, which it needs for writes and tasks. */
export class SharedSettings implements ConfigSource {
  version = '';
  private config: ConfigSource;
  private access: Access | undefined;
  /** With `skip-config-overrides`, those that were stored when the member started. They count once they change. */
  private skipped: ReadonlyMap<string, string> | undefined;

  constructor(
    private readonly file: Config,
    private readonly basics: Omit<Basics, 'config'>,
  ) {
    this.config = file;
  }

  get sections(): readonly Section[] {
    return this.file.sections;
  }

  get<Value>(section: Section<Value>): Value {
    return this.config.get(section);
  }

  async identify(credentials: Credentials): Promise<Caller | undefined> {
    return this.access?.identify(credentials);
  }

  async replace({ version, records }: NonNullable<Renewal['shared']>): Promise<void> {
    const { log } = this.basics;
    const store = new MemoryStore((problem) => log.write('error', problem));
    const skips = this.file.get(topLevel)['skip-config-overrides'];
    this.skipped ??= new Map(records.filter(([key]) => skips && splitKey(key)[0] === overridesTable.name));
    const counting = records.filter(([key, value]) => this.skipped?.get(key) !== value);
    store.apply(counting.map(([key, value]) => ({ key, value })));
    this.config = await LiveConfig.load(this.file, store, log, false);
    this.access = await Access.open({ ...this.basics, config: this }, store);
    this.version = version;
  }
}
