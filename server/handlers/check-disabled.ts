import { didYouMean } from '../../pipeline/text/suggest.js';
import type { ConfigSource } from '../config/config.js';
import { restrictSection } from '../config/sections/restrict.js';
import { isSameKind } from './disabled.js';
import { handlers } from './list.js';

/** A misspelt kind would leave open what the operator meant to close. */
export function checkDisabledKinds(config: ConfigSource): void {
  const kinds = handlers.map(({ kind }) => kind);
  for (const name of config.get(restrictSection)['disable-handlers']) {
    if (kinds.some((kind) => isSameKind(name, kind))) continue;
    throw new Error(
      `disable-handlers: '${name}' is no kind of handler that can be disabled${didYouMean(name, kinds)}`,
    );
  }
}
