import type { IncomingMessage } from 'node:http';

/** Runs `work` with a signal that aborts when the caller goes or the server closes. */
export async function whileCallerWaits<Result>(
  { socket }: IncomingMessage,
  closing: AbortSignal,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const ending = new AbortController();
  const end = (): void => ending.abort();
  if (socket.destroyed || closing.aborted) end();
  socket.once('close', end);
  closing.addEventListener('abort', end);
  try {
    return await work(ending.signal);
  } finally {
    socket.off('close', end);
    closing.removeEventListener('abort', end);
  }
}
