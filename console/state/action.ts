import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../format.js';

interface Outcome<Result> {
  readonly isBusy: boolean;
  readonly result?: Result;
  readonly error?: string;
}

interface Action<Result> extends Outcome<Result> {
  /** Does nothing while an earlier run goes on. The signal fires when the component goes. */
  run(work: (signal: AbortSignal) => Promise<Result>): void;
}

export function useAction<Result>(): Action<Result> {
  const [outcome, setOutcome] = useState<Outcome<Result>>({ isBusy: false });
  const running = useRef<AbortController | undefined>(undefined);
  useEffect(() => () => running.current?.abort(), []);

  const run = async (work: (signal: AbortSignal) => Promise<Result>): Promise<void> => {
    if (running.current) return;
    running.current = new AbortController();
    setOutcome({ isBusy: true });
    try {
      setOutcome({ isBusy: false, result: await work(running.current.signal) });
    } catch (error) {
      setOutcome({ isBusy: false, error: messageOf(error) });
    }
    running.current = undefined;
  };
  return { ...outcome, run };
}
