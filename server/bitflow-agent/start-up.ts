// What the agent asks of others when it starts.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { get as plainGet } from 'node:http';
import { get as secureGet } from 'node:https';
import { promisify } from 'node:util';
import { z } from 'zod';
import { messageOf } from '../../pipeline/errors.js';
import { describeIssues } from '../../pipeline/schemas.js';
import { askingForNotice, CHECK_NOTICE } from '../bitflow/check-notice.js';

const CAPABILITIES_TIMEOUT_MS = 30_000;
const MOST_CAPABILITIES_BYTES = 16 * 2 ** 20;
const MANAGER_TIMEOUT_MS = 10_000;

const names = z.array(z.string()).nullish();
const capabilities = z.array(
  z.looseObject({
    Name: z.string(),
    IsFork: z.boolean().optional(),
    Description: z.string().optional(),
    RequiredParams: names,
    OptionalParams: names,
  }),
);

interface Abilities {
  readonly capabilities: unknown[];
  readonly givesNotice: boolean;
}

export async function queryCapabilities(executable: string): Promise<Abilities> {
  try {
    const { stdout, stderr } = await promisify(execFile)(executable, ['-capabilities'], {
      env: askingForNotice(),
      timeout: CAPABILITIES_TIMEOUT_MS,
      killSignal: 'SIGKILL',
      maxBuffer: MOST_CAPABILITIES_BYTES,
    });
    return {
      capabilities: capabilities.parse(JSON.parse(stdout)),
      givesNotice: stderr.includes(CHECK_NOTICE),
    };
  } catch (error) {
    throw new Error(`cannot get the capabilities of ${executable}: ${reasonOf(error)}`);
  }
}

function reasonOf(error: unknown): string {
  if (error instanceof z.ZodError) return `they are no list of steps: ${describeIssues(error)}`;
  if (error instanceof SyntaxError) return `they are not JSON: ${error.message}`;
  const { code, killed } = error as { code?: unknown; killed?: boolean };
  if (code === 'ENOENT') return 'there is no such program; name it with -e';
  return killed ? `it did not end within ${CAPABILITIES_TIMEOUT_MS / 1000}s` : messageOf(error).trim();
}

/** One bare GET: `fetch` and the server's client would add headers and follow redirects. */
export async function notifyManager(url: URL, timeoutMs = MANAGER_TIMEOUT_MS): Promise<void> {
  const signal = AbortSignal.timeout(timeoutMs);
  const request = (url.protocol === 'https:' ? secureGet : plainGet)(url, { signal, agent: false });
  try {
    const [{ statusCode }] = await once(request, 'response');
    if (statusCode !== 200) throw new Error(`it answered ${statusCode}, not 200`);
  } catch (error) {
    const reason = signal.aborted ? `no answer within ${timeoutMs / 1000}s` : messageOf(error);
    throw new Error(`cannot notify the manager at ${url.host}: ${reason}`);
  } finally {
    request.on('error', () => {}).destroy();
  }
}
