import { messageOf } from '../../../pipeline/errors.js';
import { ClientError } from '../../client/error.js';
import type { Terminal } from './terminal.js';

/** Kapacitor's, which scripts rely on. */
export const EXIT = { ok: 0, unknownCommand: 1, usage: 2, failed: 3, badUrl: 4 } as const;

export class Exit extends Error {
  /** Without a message, what went wrong has been reported already. */
  constructor(
    readonly code: number,
    message = '',
  ) {
    super(message);
  }
}

/** Undefined for what the server does not have. */
export function ifFound<Item>(request: Promise<Item>): Promise<Item | undefined> {
  return request.catch((error: unknown) => {
    if (error instanceof ClientError && error.status === 404) return undefined;
    throw error;
  });
}

export interface Step {
  /** What it is about, such as `task cpu`. */
  readonly subject: string;
  run(): Promise<unknown>;
}

/** A step that fails is reported and the others still run, unless the server is gone. */
export async function runAll(terminal: Terminal, steps: readonly Step[]): Promise<void> {
  let hasFailed = false;
  for (const [index, { subject, run }] of steps.entries()) {
    if (steps.length > 1) terminal.progress(`${index + 1}/${steps.length} ${subject}`);
    try {
      await run();
    } catch (error) {
      const cause = messageOf(error);
      terminal.report(cause.startsWith(`${subject}: `) ? cause : `${subject}: ${cause}`);
      hasFailed = true;
      if (error instanceof ClientError && error.status === undefined) break;
    }
  }
  if (hasFailed) throw new Exit(EXIT.failed);
}
