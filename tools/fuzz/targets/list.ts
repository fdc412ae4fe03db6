import type { Target } from '../target.js';
import { config, json, yaml } from './documents.js';
import { journalEntry, journalFile } from './journal.js';
import { collectd, graphite, lineProtocol, openTsdb, udfFrames } from './protocols.js';
import { batchRecording, streamRecording } from './recordings.js';
import { durations, lambdas, select, templates, tickscript, v01 } from './scripts.js';

export const targets: readonly Target[] = [
  lineProtocol,
  tickscript,
  lambdas,
  v01,
  templates,
  durations,
  select,
  graphite,
  collectd,
  openTsdb,
  udfFrames,
  streamRecording,
  batchRecording,
  journalFile,
  journalEntry,
  config,
  json,
  yaml,
];
