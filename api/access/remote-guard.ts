import type { IncomingMessage } from 'node:http';
import {
  machineUseInConfig,
  machineUseInKinds,
  machineUseInScript,
} from '../../server/access/machine-use.js';
import type { ConfigSource } from '../../server/config/config.js';
import { httpSection } from '../../server/config/sections/http.js';
import type { Server } from '../../server/server.js';
import { HttpError } from '../rest/route.js';
import { isRemote } from './callers.js';

/** Without authentication, keeps callers on other machines from this one's secrets. */
export class SecretsGuard {
  constructor(private readonly config: ConfigSource) {}

  secrets(request: IncomingMessage, what: string): void {
    if (this.isTrusted(request)) return;
    throw new HttpError(
      403,
      `${what} holds secrets, so a caller on another machine gets it only with authentication, or with trust-remote-callers = true in [http]`,
    );
  }

  protected isTrusted(request: IncomingMessage): boolean {
    const http = this.config.get(httpSection);
    return http['auth-enabled'] || http['trust-remote-callers'] || !isRemote(request);
  }
}

/** Keeps them from its programs, files and users too. */
export class RemoteGuard extends SecretsGuard {
  constructor(private readonly server: Pick<Server, 'config' | 'catalog'>) {
    super(server.config);
  }

  scripts(request: IncomingMessage, scripts: () => readonly (string | undefined)[]): void {
    this.check(request, () =>
      scripts()
        .map((script) => script && machineUseInScript(script, this.server.catalog))
        .find(Boolean),
    );
  }

  handlerKinds(request: IncomingMessage, kinds: readonly string[]): void {
    this.check(request, () => machineUseInKinds(kinds));
  }

  configValues(request: IncomingMessage, values: Readonly<Record<string, unknown>>): void {
    this.check(request, () => machineUseInConfig(values));
  }

  /** A user that is made now would hold its rights once authentication is on. */
  users(request: IncomingMessage): void {
    if (this.isTrusted(request)) return;
    throw new HttpError(
      403,
      'a caller on another machine may change users only with authentication, or with trust-remote-callers = true in [http]',
    );
  }

  private check(request: IncomingMessage, findUse: () => string | undefined): void {
    if (this.isTrusted(request)) return;
    const use = findUse();
    if (!use) return;
    throw new HttpError(
      403,
      `${use} runs a program or touches a file, so a caller on another machine may define it only with authentication, or with trust-remote-callers = true in [http]`,
    );
  }
}
