// One pass that brings a cluster's subscriptions in line with its settings.
import type { Dbrp } from '../../../pipeline/graph/graph.js';
import { formatDbrp } from '../../../pipeline/nodes/batch/tokens.js';
import type { Ids } from '../../../store/data-folder.js';
import type { ClusterSettings } from '../../influx/cluster.js';
import { FinalError } from '../../net/send-error.js';
import type { Subscription, SubscriptionAdmin } from './admin.js';
import type { Destinations } from './destinations.js';

/** The server's own statistics reach the tasks directly, and would come twice if a task stored them. */
const OWN_STATISTICS = { _kapacitor: ['autogen'] };

export interface Pass {
  readonly admin: SubscriptionAdmin;
  readonly settings: ClusterSettings;
  readonly destinations: Destinations;
  readonly ids: Ids;
  note(message: string, dbrp: Dbrp): void;
}

export interface Outcome {
  /** The subscriptions that are in place. */
  readonly count: number;
  /** What InfluxDB refused for one database does not keep the others from their subscriptions. */
  readonly refusals: readonly FinalError[];
}

export async function reconcile(pass: Pass): Promise<Outcome> {
  const { admin, settings, destinations } = pass;
  const refusals: FinalError[] = [];
  const noteRefusal = (error: unknown): void => {
    if (!(error instanceof FinalError)) throw error;
    refusals.push(error);
  };
  const dbrps: Dbrp[] = [];
  for (const db of await admin.databases()) {
    await admin.policiesOf(db).then((found) => dbrps.push(...found), noteRefusal);
  }
  const ours = await ourSubscriptions(pass);
  for (const subscription of ours) {
    if (!isWanted(subscription, settings)) await drop(subscription, pass).catch(noteRefusal);
  }
  const wanted = dbrps.filter((dbrp) => isWanted(dbrp, settings));
  const writers = (ours.length > 0 && (await admin.writers())) || [];
  let count = 0;
  for (const dbrp of wanted) {
    const isOn = (subscription: Subscription): boolean => formatDbrp(subscription) === formatDbrp(dbrp);
    await subscribe(dbrp, ours.filter(isOn), writers.filter(isOn), pass).then(() => count++, noteRefusal);
  }
  const inUse = [...wanted, ...ours.filter((subscription) => isWanted(subscription, settings))];
  await destinations.keepOnly(settings['subscription-protocol'] === 'udp' ? inUse : []);
  await destinations.authorizeOnly(inUse, settings);
  return { count, refusals };
}

export async function dropAll(pass: Pass): Promise<void> {
  await pass.destinations.authorizeOnly([], pass.settings);
  for (const subscription of await ourSubscriptions(pass)) await drop(subscription, pass);
}

async function subscribe(
  dbrp: Dbrp,
  existing: readonly Subscription[],
  writers: readonly Subscription[],
  pass: Pass,
): Promise<void> {
  const name = ownName(pass);
  const url = await pass.destinations.urlFor(dbrp, pass.settings, existing[0]?.destinations);
  const namesake = existing.find((each) => each.name === name);
  const isAstray = writers.some(
    (writer) => writer.name === name && hostOf(writer.destinations) !== hostOf(url),
  );
  const fitting = namesake?.destinations === url && !isAstray ? namesake : undefined;
  for (const subscription of existing) {
    if (subscription !== fitting) await drop(subscription, pass);
  }
  if (fitting) return;
  if (namesake) await pass.admin.whenLetGo(namesake);
  await pass.admin.create(name, dbrp, url);
  pass.note('created a subscription', dbrp);
}

/** Statistics may leave out a URL's password. */
function hostOf(url: string): string | undefined {
  return URL.parse(url)?.host;
}

async function drop(subscription: Subscription, { admin, note }: Pass): Promise<void> {
  await admin.drop(subscription);
  note('dropped a subscription', subscription);
}

/** Also those under the names that old Kapacitors gave them, or that the other mode does. */
async function ourSubscriptions({ admin, ids }: Pass): Promise<Subscription[]> {
  const names = [`kapacitor-${ids.clusterId}`, `kapacitor-${ids.serverId}`, 'kapacitor', ids.clusterId];
  return (await admin.subscriptions()).filter(({ name }) => names.includes(name));
}

function ownName({ settings, ids }: Pass): string {
  return `kapacitor-${settings['subscription-mode'] === 'server' ? ids.serverId : ids.clusterId}`;
}

function isWanted(dbrp: Dbrp, settings: ClusterSettings): boolean {
  if (isListed(dbrp, settings['excluded-subscriptions'])) return false;
  if (Object.keys(settings.subscriptions).length > 0) return isListed(dbrp, settings.subscriptions);
  return !isListed(dbrp, OWN_STATISTICS);
}

function isListed({ db, rp }: Dbrp, table: Readonly<Record<string, readonly string[]>>): boolean {
  return Object.hasOwn(table, db) && table[db]?.includes(rp) === true;
}
