import { z } from 'zod';
import { pathText } from '../../pipeline/schemas.js';
import { Refused } from '../errors.js';
import { type Section, USED_ONCE } from './section.js';

/** Reads the configuration as it is at the moment. */
export interface ConfigSource {
  readonly sections: readonly Section[];
  get<Value>(section: Section<Value>): Value;
}

/** Checked values for every section. */
export class Config implements ConfigSource {
  private constructor(private readonly values: ReadonlyMap<Section, unknown>) {}

  /** Throws `Refused`, with a line for each wrong value that names its key. */
  static check(written: ReadonlyMap<Section, unknown>): Config {
    const values = new Map<Section, unknown>();
    const problems: string[] = [];
    for (const [section, plain] of written) {
      const { data, error } = section.schema.safeParse(plain, USED_ONCE);
      values.set(section, data);
      for (const { path, message } of error?.issues ?? [])
        problems.push(`${pathText([section.name, ...path]).replace(/^\./, '')}: ${message}`);
    }
    if (problems.length > 0) throw new Refused(problems.join('\n'));
    return new Config(values);
  }

  get sections(): Section[] {
    return [...this.values.keys()];
  }

  get<Value>(section: Section<Value>): Value {
    if (!this.values.has(section))
      throw new Error(`the section [${section.name}] is not in the list of sections`);
    return this.values.get(section) as Value;
  }

  /** A section as the file would write it, with its defaults filled in. */
  plain(section: Section): unknown {
    return z.encode(section.schema, this.get(section));
  }
}
