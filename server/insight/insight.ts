import type { Selection } from '../ids.js';
import { type Backtest, type BacktestRequest, Backtests } from './backtest/backtests.js';
import { diagnose, type FirstFinding, firstFindings } from './doctor/doctor.js';
import type { Finding } from './doctor/finding.js';
import { type UnreadWrites, unreadWrites } from './doctor/unread.js';
import type { InsightParts } from './parts.js';
import { type Schema, type SchemaFilter, schemaOf } from './schema.js';

/** Ways to look into a running server. None of them changes it. */
export class Insight {
  private readonly backtests: Backtests;

  constructor(private readonly parts: InsightParts) {
    this.backtests = new Backtests(parts);
  }

  backtest(request: BacktestRequest, signal: AbortSignal): Promise<Backtest> {
    return this.backtests.run(request, signal);
  }

  diagnose(task: string): Finding[] {
    return diagnose(this.parts, this.parts.tasks.get(task));
  }

  firstFindings(selection: Selection): Promise<FirstFinding[]> {
    return firstFindings(this.parts, this.parts.tasks.list(selection));
  }

  unreadWrites(): UnreadWrites {
    return unreadWrites(this.parts);
  }

  schema(filter: SchemaFilter): Promise<Schema> {
    return schemaOf(this.parts.engine.seenSeries(), filter);
  }
}
