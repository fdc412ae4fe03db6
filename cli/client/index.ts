// `farad/client`. What is exported here keeps working in every later release.
export type {
  Alert,
  FailedDelivery,
  HistoryEntry,
  Queue,
  QuietHours,
  Silence,
  Topic,
  TopicHandler,
} from './alert-answers.js';
export type {
  ConfigSection,
  Dbrp,
  DebugVars,
  Recording,
  Replay,
  ServiceTest,
  ServiceTestResult,
  Task,
  TaskGroup,
  TaskSummary,
  Template,
  TemplateSummary,
  User,
  Var,
} from './answers.js';
export { Client } from './client.js';
export type { ClusterStatus } from './cluster.js';
export type { ClientOptions } from './connection.js';
export { ClientError } from './error.js';
export type { Backtest, BacktestInput, Finding, UnreadWrites } from './insight.js';
export type * from './requests.js';
