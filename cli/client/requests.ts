// Requests have the API's keys. What an update leaves out, or gives as empty, stays as it is.
import type { Dbrp, Var } from './answers.js';

export interface TemplateInput {
  readonly id?: string;
  readonly type?: string;
  readonly script?: string;
}

export interface TaskInput extends TemplateInput {
  readonly 'template-id'?: string;
  readonly dbrps?: readonly Dbrp[];
  readonly vars?: Readonly<Record<string, Var>>;
  readonly status?: 'enabled' | 'disabled';
  /** Such as `1h`: restarts the task with that much of the server's journal in its nodes. */
  readonly 'warm-start'?: string;
}

export interface TemplateView {
  readonly 'script-format'?: 'formatted' | 'raw';
}

export interface TaskView extends TemplateView {
  readonly 'dot-view'?: 'attributes' | 'labels';
  readonly 'replay-id'?: string;
}

/** RFC 3339 text, or a Date. */
export type TimeInput = string | Date;

export type RecordingInput = { readonly id?: string } & (
  | { readonly from: 'stream'; readonly task?: string; readonly stop: TimeInput }
  | { readonly from: 'batch'; readonly task: string; readonly start: TimeInput; readonly stop?: TimeInput }
  | { readonly from: 'query'; readonly query: string; readonly type: string; readonly cluster?: string }
);

export type ReplaySource =
  | { readonly from: 'recording'; readonly recording: string }
  | { readonly from: 'batch'; readonly start: TimeInput; readonly stop?: TimeInput }
  | { readonly from: 'query'; readonly query: string; readonly cluster?: string };

export type ReplayInput = ReplaySource & {
  readonly id?: string;
  readonly task: string;
  readonly clock?: 'fast' | 'real';
  readonly 'recording-time'?: boolean;
  /** Sends nothing out. Refused for a server that would not heed it. */
  readonly 'dry-run'?: boolean;
};

export interface HandlerAction {
  readonly kind: string;
  readonly options?: Readonly<Record<string, unknown>> | null;
}

export interface HandlerInput extends HandlerAction {
  readonly id: string;
  readonly match?: string;
  /** For a handler with several; `kind` and `options` stand for the first. */
  readonly actions?: readonly HandlerAction[];
}

/** Globs, all of which an alert must match. */
export interface Matchers {
  readonly topic?: string;
  readonly id?: string;
  readonly task?: string;
  readonly tags?: Readonly<Record<string, string>>;
}

/** Needs either `end` or `duration`. */
export interface SilenceInput {
  readonly id?: string;
  readonly matchers: Matchers;
  readonly comment?: string;
  readonly start?: TimeInput;
  readonly end?: TimeInput;
  readonly duration?: string;
}

export interface QuietHoursInput {
  readonly id?: string;
  readonly matchers: Matchers;
  readonly comment?: string;
  readonly zone: string;
  readonly days?: readonly string[];
  readonly from: string;
  readonly to: string;
}

export interface HistoryFilter extends Omit<Matchers, 'tags'> {
  readonly offset?: number;
  readonly limit?: number;
}

/** Globs. */
export interface DeliveryFilter {
  readonly topic?: string;
  readonly handler?: string;
}

export interface ConfigUpdate {
  readonly set?: Readonly<Record<string, unknown>>;
  readonly delete?: readonly string[];
  readonly add?: Readonly<Record<string, unknown>>;
  readonly remove?: readonly string[];
}

export interface UserInput {
  readonly name?: string;
  readonly password?: string;
  readonly type?: string;
  readonly permissions?: readonly string[];
}
