import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { changesUnderWay } from '../api/request.js';
import { messageOf } from '../format.js';

export interface Live<Data> {
  /** The latest answer, which stays while a new one is on its way or has failed. */
  readonly data?: Data | undefined;
  readonly error?: string;
}

type Load<Data> = (signal: AbortSignal, previous: Data | undefined) => Promise<Data>;

const REFRESH_MILLISECONDS = 2000;
const RETRY_MILLISECONDS = 5000;
/** A slow server is asked less often: at most this share of the time goes to waiting for it. */
const BUSY_SHARE = 0.2;

/** Loads now, when `key` changes, after each change that the user makes, and steadily while the tab shows. */
export function useLive<Data>(load: Load<Data>, key: unknown = '', isRepeated = true): Live<Data> {
  const [live, setLive] = useState<Live<Data>>({});
  const latest = useRef({ load, live });
  latest.current = { load, live };

  useLayoutEffect(() => {
    let running = new AbortController();
    let timer: number | undefined;
    const stop = (): void => {
      running.abort();
      clearTimeout(timer);
    };
    const refresh = async (): Promise<void> => {
      stop();
      if (document.hidden || changesUnderWay.value > 0) return;
      running = new AbortController();
      const { signal } = running;
      const start = performance.now();
      const previous = latest.current.live.data;
      const next: Live<Data> = await latest.current.load(signal, previous).then(
        (data) => ({ data }),
        (error: unknown) => ({ data: previous, error: messageOf(error) }),
      );
      if (signal.aborted) return;
      setLive(next);
      const pause = Math.max(REFRESH_MILLISECONDS, (performance.now() - start) / BUSY_SHARE);
      if (next.error) timer = setTimeout(refresh, RETRY_MILLISECONDS);
      else if (isRepeated) timer = setTimeout(refresh, Math.min(pause, 30_000));
    };
    void refresh();
    const unlisten = changesUnderWay.listen(refresh);
    document.addEventListener('visibilitychange', refresh);
    return () => {
      stop();
      unlisten();
      document.removeEventListener('visibilitychange', refresh);
    };
  }, [JSON.stringify(key), isRepeated]);

  return live;
}

/** As `useLive`, for what does not change by itself. */
export const useLoaded = <Data>(load: Load<Data>, key?: unknown): Live<Data> => useLive(load, key, false);
