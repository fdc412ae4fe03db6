// Why nothing comes in.
import type { Dbrp, GraphNode } from '../../../pipeline/graph/graph.js';
import type { Lambda } from '../../../pipeline/lambda/values.js';
import { SECOND } from '../../../pipeline/model/duration.js';
import type { Series } from '../../../pipeline/model/series.js';
import { ANSWERED_QUERIES } from '../../../pipeline/nodes/batch/poller.js';
import { from } from '../../../pipeline/nodes/points/from.js';
import { ruledOutByTags } from '../../../pipeline/nodes/points/tag-conditions.js';
import { where } from '../../../pipeline/nodes/points/where.js';
import type { Destination } from '../../../pipeline/run/ingress.js';
import { nearMiss } from '../../../pipeline/text/suggest.js';
import type { SeenSeries } from '../../execution.js';
import { measurementOf, readersOf } from '../readers.js';
import { namesReadBy } from '../references.js';
import { counted, dbrpText, type Finding, isRecent, listed, type Patient, quoted } from './finding.js';
import { usersWrites } from './unread.js';

/** The first runs may come before the data does. */
const SUSPECT_EMPTY_RUNS = 3;

type Cause = Pick<Finding, 'rule' | 'message' | 'advice'>;

const dbrpOf = ({ database, retentionPolicy }: Destination): Dbrp => ({ db: database, rp: retentionPolicy });

function readsDbrp({ graph: { dbrps } }: Patient, { settings }: GraphNode, written: Destination): boolean {
  const { db, rp } = dbrpOf(written);
  const isOfTask = dbrps.length === 0 || dbrps.some((each) => each.db === db && each.rp === rp);
  return isOfTask && (settings.database || db) === db && (settings.retentionPolicy || rp) === rp;
}

const readsMeasurement = (node: GraphNode, { name }: Destination): boolean =>
  (measurementOf(node) || name) === name;

/** The series that have lately been written to where a `from` reads. */
export function seenBy(patient: Patient, reader: GraphNode): SeenSeries[] {
  const named = patient.survey.seriesOf(measurementOf(reader));
  return named.filter(({ series }) => readsDbrp(patient, reader, series));
}

/** The `from` nodes that nothing has left. */
function silentReaders({ graph, figures }: Patient): GraphNode[] {
  return readersOf(graph).filter((node) => node.declaration === from.name && figures(node).sent === 0);
}

export function noInput(patient: Patient): Finding[] {
  const written = patient.survey.written();
  return silentReaders(patient).flatMap((node): Finding[] => {
    const inDbrps = written.filter((each) => readsDbrp(patient, node, each));
    if (inDbrps.some((each) => readsMeasurement(node, each))) return [];
    const others = usersWrites(patient.parts, written).filter((each) => !readsDbrp(patient, node, each));
    const named = others.filter((each) => readsMeasurement(node, each));
    const elsewhere = named.length > 0 || inDbrps.length > 0 ? named : others;
    const cause = wrongDbrp(patient, node, elsewhere) ?? noMeasurement(node, inDbrps) ?? noWrites();
    return [{ ...cause, severity: 'problem', node: node.name }];
  });
}

function wrongDbrp(
  { graph }: Patient,
  { settings }: GraphNode,
  written: readonly Destination[],
): Cause | undefined {
  if (written.length === 0) return undefined;
  const read = (graph.dbrps.length > 0 ? graph.dbrps : [{ db: '*', rp: '*' }]).map(({ db, rp }) => ({
    db: String(settings.database || db),
    rp: String(settings.retentionPolicy || rp),
  }));
  const sameDatabase = written.filter(({ database }) => read.some(({ db }) => db === database));
  const arriving = (sameDatabase.length > 0 ? sameDatabase : written).map(dbrpOf);
  const isNarrowed = Boolean(settings.database || settings.retentionPolicy);
  const change = isNarrowed ? "the task's dbrp, and from()'s database and policy," : "the task's dbrp";
  return {
    rule: 'wrong-dbrp',
    message: `Points arrive for ${listed(arriving.map(dbrpText))}, but the task reads ${listed(read.map(dbrpText))}.`,
    advice: arriving.every(({ rp }) => rp === '')
      ? 'The writes name no retention policy. Add rp= to them, or set default-retention-policy.'
      : `Change ${change} to where the points arrive, or have the sender write to what the task reads.`,
  };
}

function noMeasurement(node: GraphNode, written: readonly Destination[]): Cause | undefined {
  if (written.length === 0) return undefined;
  const names = written.map(({ name }) => name);
  const near = nearMiss(measurementOf(node), names);
  return {
    rule: 'no-measurement',
    message: `No point of the measurement ${quoted(measurementOf(node))} has arrived, only of ${listed(names.map(quoted))}.`,
    advice: near
      ? `Did you mean .measurement(${quoted(near)})?`
      : 'Check the name, and that its sender is running.',
  };
}

function noWrites(): Cause {
  return {
    rule: 'no-writes',
    message: 'No point has been written since the server started.',
    advice:
      "Have Telegraf or another sender write to this server's /write, or subscribe it to InfluxDB in [[influxdb]].",
  };
}

/** Only a note, since some senders are meant to write seldom. */
export function writesStopped(patient: Patient): Finding[] {
  const written = patient.survey.written();
  return readersOf(patient.graph).flatMap((node): Finding[] => {
    if (node.declaration !== from.name) return [];
    const read = written.filter((each) => readsDbrp(patient, node, each) && readsMeasurement(node, each));
    const [latest] = read.map(({ lastAt }) => lastAt).sort((a, b) => b.compare(a));
    if (!latest || isRecent(patient, latest)) return [];
    const message = `No point has come for ${node.name} since ${latest.truncate(SECOND)}.`;
    const advice = 'Check that the sender is running. To be told of this, add |deadman().';
    return [{ rule: 'writes-stopped', severity: 'note', node: node.name, message, advice }];
  });
}

/** Looks at the conditions of each `from`, and of a `where` straight after it. */
export function tagFilters(patient: Patient): Finding[] {
  const { graph, figures } = patient;
  const readers = readersOf(graph).filter(({ declaration }) => declaration === from.name);
  return readers.flatMap((reader) => {
    if (figures(reader).sent === 0)
      return tagFilter(patient, reader, reader, reader.settings.where as Lambda[]);
    return graph.nodes
      .filter((node) => node.declaration === where.name && node.parents[0] === reader.name)
      .filter((node) => figures(node).sent === 0)
      .flatMap((node) => tagFilter(patient, reader, node, [node.settings.condition as Lambda]));
  });
}

function tagFilter(
  patient: Patient,
  reader: GraphNode,
  node: GraphNode,
  conditions: readonly Lambda[],
): Finding[] {
  if (conditions.length === 0) return [];
  const seen = seenBy(patient, reader).map(({ series }) => series);
  if (seen.length === 0 || !seen.every(ruledOutByTags(conditions, patient.parts.clock))) return [];
  const evidence = namesReadBy(conditions).flatMap((key) => valuesSeen(key, seen));
  const message = `The condition of ${node.name} matches no series that has been seen: ${evidence.join('; ')}.`;
  const advice = 'Compare the condition with these values. Case and spaces count.';
  return [{ rule: 'tag-filter', severity: 'problem', node: node.name, message, advice }];
}

function valuesSeen(key: string, seen: readonly Series[]): string[] {
  const values = [...new Set(seen.flatMap(({ tags }) => tags.get(key) ?? []))].sort();
  return values.length > 0 ? [`"${key}" is ${listed(values.map(quoted))}`] : [];
}

export function queries(patient: Patient): Finding[] {
  const { graph, running, counter, task } = patient;
  if (graph.type !== 'batch') return [];
  const errors = running.errors('latest');
  return readersOf(graph).flatMap((node): Finding[] => {
    const error = errors.get(node.name);
    const hasData = counter(node, 'points_queried') > 0;
    const about = { rule: 'query', node: node.name } as const;
    if (error && (!hasData || isRecent(patient, error.time))) {
      const message = `The query of ${node.name} failed at ${error.time}: ${error.message}`;
      const advice =
        'Try the statement in InfluxDB, and the connection with: kapacitor service-tests influxdb';
      return [{ ...about, severity: 'problem', message, advice }];
    }
    if (hasData) return [];
    const runs = counter(node, ANSWERED_QUERIES);
    const tryIt = `kapacitor backtest -task ${task.record.id} -past 1h`;
    if (runs === 0) {
      const message = `The query of ${node.name} has not run yet.`;
      return [{ ...about, severity: 'note', message, advice: `To run it now: ${tryIt}` }];
    }
    const message = `The query of ${node.name} has run ${counted(runs, 'time')}, and InfluxDB has never had a point for it.`;
    const advice = `Check its names, and use .offset() if data arrives late. To try it on the past: ${tryIt}`;
    return [{ ...about, severity: runs < SUSPECT_EMPTY_RUNS ? 'note' : 'problem', message, advice }];
  });
}
