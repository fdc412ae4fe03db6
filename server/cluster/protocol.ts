// All that members ask of each other.
import { z } from 'zod';
import { LEVELS } from '../../pipeline/alert/level.js';
import { saved } from '../../pipeline/model/saved.js';
import { alertEvent } from '../../store/alert-tables.js';
import { clusterIdentity, clusterRun, origin, topicStates } from '../../store/cluster-tables.js';
import { defineCall } from './calls.js';
import { ingressCount, progress, seenMeasurement, statistic, taskReport } from './reports.js';

const nothing = z.null();

/** A run, and the fencing number under which its owner has it. */
const grant = z.object({ run: z.string(), fence: z.int() });
export type Grant = z.infer<typeof grant>;

const notice = z.discriminatedUnion('kind', [
  grant.extend({
    kind: z.literal('event'),
    node: z.string(),
    event: alertEvent,
    /** Given if the event was inhibited. */
    previousLevel: z.enum(LEVELS).optional(),
  }),
  z.object({
    kind: z.literal('saved'),
    grants: z.array(grant),
    origin,
    /** The number of the last notice that came before the state was taken. */
    covers: z.int(),
    isHandedBack: z.boolean(),
  }),
  grant.extend({ kind: z.literal('finished') }),
  grant.extend({ kind: z.literal('failed'), reason: z.string() }),
]);
/** What an owner has done. It takes effect only once the leader has committed it. */
export type Notice = z.infer<typeof notice>;

const briefing = z.object({
  ...grant.shape,
  definition: clusterRun,
  origin,
  alertNodes: z.array(
    z.object({ node: z.string(), topics: z.array(z.string()), forcesChangesOnly: z.boolean() }),
  ),
});
export type Briefing = z.infer<typeof briefing>;

const renewal = z.object({
  grants: z.array(grant),
  /** It changes with the grants or the shared tables. */
  version: z.string(),
  identity: clusterIdentity,
  /** The leader's, which is the one that it goes by. */
  leaseMs: z.number(),
  /** Unless the member has this version of them. */
  shared: z
    .object({ version: z.string(), records: z.array(z.tuple([z.string(), z.string()]).readonly()) })
    .optional(),
});
export type Renewal = z.infer<typeof renewal>;

const applicant = z.object({
  id: z.string(),
  name: z.string(),
  address: z.string(),
  isLeaving: z.boolean(),
  sharedVersion: z.string(),
  leaseMs: z.number(),
});
export type Applicant = z.infer<typeof applicant>;

/** To the leader. */
export const leaderCalls = {
  /** Joins, or renews the member's leases. */
  renew: defineCall('renew', applicant, renewal),
  brief: defineCall('brief', z.array(grant), z.array(briefing)),
  /** `first` is the number of the first notice, so that none counts twice. */
  submit: defineCall(
    'submit',
    z.object({ member: z.string(), first: z.int(), notices: z.array(notice) }),
    nothing,
  ),
};

const wishes = z.object({
  /** The tasks to tell of, or all. */
  tasks: z.union([z.literal(true), z.array(z.string())]),
  /** Their statistics and errors too, rather than only how far they have come. */
  wantsReports: z.boolean(),
  wantsCounts: z.boolean(),
  wantsSeries: z.boolean(),
});
export type Wishes = z.infer<typeof wishes>;

export const NO_WISHES: Wishes = { tasks: [], wantsReports: false, wantsCounts: false, wantsSeries: false };

const memberReport = z.object({
  progress,
  runs: z.array(z.object({ ...grant.shape, progress, report: taskReport.optional() })),
  written: z.array(ingressCount),
  statistics: z.array(statistic),
  seen: z.array(seenMeasurement),
});
export type MemberReport = z.infer<typeof memberReport>;

const ofRun = z.object({ run: z.string() });
const selection = z.object({ pattern: z.string(), offset: z.int(), limit: z.int() }).partial();
const listedGroup = z.object({
  id: z.string(),
  group: saved.group,
  nodes: z.array(z.string()).readonly(),
  points: z.int(),
});
const peekRequest = z.object({ task: z.string(), node: z.string(), limit: z.int(), wait: saved.int });
const peeked = z.object({
  wanted: z.union([z.literal('all'), z.array(z.string())]),
  messages: z.array(z.object({ message: saved.message, size: z.int() })).readonly(),
});

/** To any member. */
export const memberCalls = {
  ping: defineCall('ping', nothing, nothing),
  /** Has it renew now, and so learn what has changed. */
  nudge: defineCall('nudge', nothing, nothing),
  /** Waits a moment for the journal up to `position` to take effect, and then reports. */
  settle: defineCall('settle', wishes.extend({ version: z.string(), position: z.int() }), memberReport),
  /** Events from before a move have not come again, so these groups are to go on from these states. */
  doubt: defineCall(
    'doubt',
    ofRun.extend({ node: z.string(), groups: z.array(z.string()), states: topicStates }),
    nothing,
  ),
  reloadSideloads: defineCall('reload-sideloads', nothing, nothing),
  /** Gives JSON. */
  output: defineCall('output', ofRun.extend({ path: z.string() }), z.string()),
  groups: defineCall('groups', ofRun.extend({ selection }), z.array(listedGroup)),
  forgetGroup: defineCall('forget-group', ofRun.extend({ id: z.string() }), nothing),
  peek: defineCall('peek', ofRun.extend({ request: peekRequest }), peeked),
};
