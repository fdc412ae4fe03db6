import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { type Backtest, backtest } from '../../api/insight.js';
import { ask } from '../../api/request.js';
import { Empty, Problem, Section } from '../../components/layout.js';
import { useAction } from '../../state/action.js';
import { BacktestResult } from './backtest-result.js';

const SPANS = ['15m', '1h', '6h', '24h', '7d'];

export function BacktestPanel({ subject }: { subject: { task?: string; script?: string } }): JSX.Element {
  const [past, setPast] = useState('6h');
  const { run, isBusy, result, error } = useAction<{ script: string | undefined; answer: Backtest }>();
  const start = (): void =>
    run(async (signal) => ({
      script: subject.script,
      answer: await ask(backtest, 'backtests', { method: 'POST', body: { ...subject, past }, signal }),
    }));
  const controls = (
    <>
      <select aria-label="How far back" value={past} onChange={(event) => setPast(event.currentTarget.value)}>
        {SPANS.map((span) => (
          <option key={span} value={span}>
            Past {span}
          </option>
        ))}
      </select>
      <button type="button" aria-busy={isBusy} onClick={start}>
        Backtest
      </button>
    </>
  );
  return (
    <Section title="What it would have done" actions={controls}>
      <Problem error={error} />
      {result && result.script !== subject.script && (
        <p class="notice">The script has changed since this backtest.</p>
      )}
      {result && <BacktestResult {...result.answer} />}
      {!result && !error && (
        <Empty title={isBusy ? 'Running…' : 'Not tried yet'}>
          A backtest runs the rule on the points of the past. Nothing is sent to anyone.
        </Empty>
      )}
    </Section>
  );
}
