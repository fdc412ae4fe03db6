import type { ConfigSource } from '../config/config.js';
import { restrictSection } from '../config/sections/restrict.js';
import { FinalError } from '../net/send-error.js';

export function isDisabled(kind: string, config: ConfigSource): boolean {
  return config.get(restrictSection)['disable-handlers'].some((name) => isSameKind(name, kind));
}

export function isSameKind(written: string, kind: string): boolean {
  return written.toLowerCase() === kind.toLowerCase();
}

export function refuseIfDisabled(kind: string, config: ConfigSource): void {
  if (isDisabled(kind, config))
    throw new FinalError(`disable-handlers forbids ${kind} handlers on this server`);
}
