// The tables that only a cluster has, and how all tables are divided between its buckets.
import { z } from 'zod';
import { saved } from '../pipeline/model/saved.js';
import { subscriptionTokensTable, usersTable } from './access-tables.js';
import { alertEvent, quietHoursTable, silencesTable, topicHandlersTable } from './alert-tables.js';
import { loadedHandlersTable } from './loaded-handlers-table.js';
import { overridesTable } from './overrides-table.js';
import { raisedEvent } from './raised-table.js';
import { defineTable } from './store.js';
import { runRecord, tasksTable } from './tasks-table.js';
import { templatesTable } from './templates-table.js';

export const clusterIdentity = z.object({
  clusterId: z.string(),
  /** With it a member shows that a request which it passes on has been looked at. */
  secret: z.string(),
});
export type ClusterIdentity = z.infer<typeof clusterIdentity>;

/** It has one record, under the empty key. */
export const identityTable = defineTable('cluster-identity', clusterIdentity);

const member = z.object({
  name: z.string(),
  address: z.string(),
  /** The number of the last of its notices that has taken effect. */
  lastNotice: z.int(),
});
export type MemberRecord = z.infer<typeof member>;

/** By the id of one life of a member's process. */
export const membersTable = defineTable('cluster-members', member);

const lostMember = z.object({ address: z.string(), lostAt: saved.time });
export type LostMember = z.infer<typeof lostMember>;

/** Those whose lease ran out, and that have not come back, by name. */
export const lostMembersTable = defineTable('cluster-lost-members', lostMember);

const alertState = alertEvent.pick({ id: true, time: true, duration: true, level: true });

/** What topics know of some alerts, as pairs of a topic and its states. */
export const topicStates = z.array(z.tuple([z.string(), z.array(alertState)]));
export type TopicStates = z.infer<typeof topicStates>;

const inheritance = z.object({
  states: topicStates,
  /** For each alert node, the task's own alerts that are open. */
  events: z.array(z.tuple([z.string(), z.array(alertEvent)])),
});
export type Inheritance = z.infer<typeof inheritance>;

export const clusterRun = z.object({
  run: runRecord,
  startedAt: saved.time,
  warmStart: saved.int.optional(),
  /** What the topics held when the run was first given out. It is dropped once there is a checkpoint. */
  inheritance: inheritance.optional(),
});
export type ClusterRun = z.infer<typeof clusterRun>;

/** By id. A run stays here until its owner has taken it to its end. */
export const clusterRunsTable = defineTable('cluster-runs', clusterRun);

export const origin = z.object({
  /** In the journal. The run has had all entries up to this one. */
  position: z.int(),
  time: saved.time,
  /** The object that holds its state. None if it begins here. */
  checkpoint: z.string().optional(),
});
export type Origin = z.infer<typeof origin>;

const lease = z.object({
  owner: z.string().optional(),
  /** It grows with each owner. What comes with another number is refused. */
  fence: z.int(),
  origin,
  /** The position of the entry at which its owner is to end it or to hand it back. */
  stopsAt: z.int().optional(),
  isEnding: z.boolean(),
});
export type Lease = z.infer<typeof lease>;

/** By the run's id. */
export const leasesTable = defineTable('cluster-leases', lease);

const notedEvent = z.object({ event: raisedEvent, fence: z.int(), notice: z.int() });
export type NotedEvent = z.infer<typeof notedEvent>;

/** The events that no checkpoint covers yet, by number. Each is committed together with what it caused. */
export const notedEventsTable = defineTable('cluster-events', notedEvent);

/** Every member needs these to take writes and to run tasks. */
const SHARED = [usersTable, subscriptionTokensTable, overridesTable].map(({ name }) => name);
const DEFINITIONS = [
  tasksTable,
  templatesTable,
  topicHandlersTable,
  loadedHandlersTable,
  silencesTable,
  quietHoursTable,
].map(({ name }) => name);

export const isClusterTable = (name: string): boolean => name.startsWith('cluster-');
export const isSharedTable = (name: string): boolean => SHARED.includes(name);
/** What operators define, as against what changes with every alert. */
export const holdsDefinitions = (name: string): boolean => isSharedTable(name) || DEFINITIONS.includes(name);
