import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { expect, onTestFinished } from 'vitest';
import { serveAgent } from '../../../api/bitflow-agent/serve.js';
import { signalGroup } from '../../../server/bitflow-agent/processes.js';
import { Log } from '../../../server/log.js';
import { scratchFolder } from '../../support/scratch.js';

export const CAPABILITIES = [
  { Name: 'avg', IsFork: false, Description: 'Averages.', RequiredParams: [], OptionalParams: ['window'] },
  { Name: 'pick', IsFork: false, Description: 'Picks.', RequiredParams: ['percent'], OptionalParams: null },
  { Name: 'tags', IsFork: false, Description: 'Tags.', RequiredParams: null, OptionalParams: null },
];

/** Behaves as its script says, which `bitflow-pipeline` cannot be made to. */
const STAND_IN = `#!/bin/sh
case "$1" in
  -capabilities) echo '${JSON.stringify(CAPABILITIES)}' ;;
  -f) cat "$2" ;;
  wait) echo $$; exec sleep 60 ;;
  deaf) trap '' TERM INT HUP; echo $$; exec sleep 60 ;;
  wrapper) sleep 60 & echo $!; wait ;;
  flood) head -c 3000000 /dev/zero; printf end ;;
  :1) echo out; echo cannot listen >&2; exit 1 ;;
  *) printf '[%s]' "$@" ;;
esac
`;

export function program(text = STAND_IN) {
  const file = join(scratchFolder(), 'bitflow-pipeline');
  writeFileSync(file, text, { mode: 0o755 });
  return file;
}

export function clientOf(address: string) {
  const ask = async (path: string, init?: RequestInit) => {
    const answer = await fetch(`http://${address}${path}`, init);
    return { status: answer.status, type: answer.headers.get('content-type'), text: await answer.text() };
  };
  const json = async (path: string, init?: RequestInit) => JSON.parse((await ask(path, init)).text);
  const post = (body: BodyInit, query: Record<string, string> = { delay: '20s' }) =>
    ask(`/pipeline?${new URLSearchParams(query)}`, { method: 'POST', body });
  const output = async (id: number) => (await ask(`/pipeline/${id}/out`)).text;
  return {
    ask,
    json,
    post,
    output,
    /** Starts a stand-in that stays, and gives the process id that it prints. */
    async startWaiting(script: string) {
      const { Id } = JSON.parse((await post(script, { delay: '0' })).text);
      await eventually(() => output(Id)).toMatch(/^\d+\n$/);
      return Number(await output(Id));
    },
  };
}

export function eventually<Value>(read: () => Value) {
  return expect.poll(read, { timeout: 15_000, interval: 20 });
}

export async function startAgent(
  options: Partial<Parameters<typeof serveAgent>[0]> = {},
  folder = scratchFolder(),
) {
  const logged = new PassThrough({ encoding: 'utf8' });
  const agent = await serveAgent({
    host: '127.0.0.1',
    port: 0,
    executable: program(),
    tags: new Map(),
    folderFor: () => folder,
    mostEnded: 1000,
    patienceMs: 5000,
    sendSignal: signalGroup,
    log: new Log(logged, 'info'),
    ...options,
  });
  let closed: Promise<void> | undefined;
  const close = () => (closed ??= agent.close());
  onTestFinished(close);
  return { ...clientOf(agent.address), address: agent.address, folder, logged, close };
}
