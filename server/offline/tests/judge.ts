// Holds what a task did against what its test expects.
import type { AlertEvent } from '../../../pipeline/alert/event.js';
import type { Field } from '../../../pipeline/model/fields.js';
import type { Point } from '../../../pipeline/model/point.js';
import { didYouMean } from '../../../pipeline/text/suggest.js';
import { describeFailure, NOTHING_SELECTED } from '../task-facts.js';
import { difference } from './difference.js';
import { BadTest, type ExpectedAlert, type Path, type TestCase } from './format.js';
import type { Observed } from './observe.js';
import { NO_TIME, type TestReader } from './points.js';

/** Floats may differ by this share of their size. */
const TOLERANCE = 1e-9;

/** The lines of a report; none if the test has passed. */
export function judge({ expect }: TestCase, observed: Observed, reader: TestReader): string[] {
  const pointsUnder = (
    path: Path,
    lines: string[],
    actual: readonly Point[],
    isSorted: boolean,
  ): string[] => {
    const order = (points: readonly Point[]): readonly Point[] => (isSorted ? bySeries(points) : points);
    const expected = reader.points(lines, ['expect', ...path], false);
    return section(path.join(' '), pointDifference(order(expected), order(actual), reader));
  };
  const served = (path: string): readonly Point[] =>
    observed.httpOut.get(path) ?? refuseName(['expect', 'httpOut', path], [...observed.httpOut.keys()]);
  const report = [
    expect.alerts ? section('alerts', alertDifference(expect.alerts, observed.alerts, reader)) : [],
    expect.writes ? pointsUnder(['writes'], expect.writes, observed.writes, false) : [],
    ...[...(expect.httpOut ?? [])].map(([path, lines]) =>
      pointsUnder(['httpOut', path], lines, served(path), true),
    ),
    ...[...(expect.nodes ?? [])].map(([name, lines]) =>
      pointsUnder(['nodes', name], lines, observed.nodes.get(name) ?? [], false),
    ),
    errorReport(expect.errors ?? 0, observed),
  ].flat();
  return [...report, ...selectionReport(expect, observed, report.length > 0)];
}

/** Silence proves nothing of a rule that saw no point, unless that is what the test is about. */
function selectionReport(expect: TestCase['expect'], observed: Observed, hasFailed: boolean): string[] {
  if (expect.ignored)
    return observed.selectedNothing ? [] : ['ignored: expected input of which no point gets past from()'];
  if (!observed.selectedNothing) return [];
  if (hasFailed) return [NOTHING_SELECTED];
  return expect.alerts?.length
    ? []
    : [NOTHING_SELECTED, 'if the test means that, add ignored: true to expect'];
}

/** The path ends in a name that the script does not have. */
export function refuseName(path: Path, known: readonly string[]): never {
  const advice = didYouMean(String(path.at(-1)), known) || `; it has ${known.join(', ') || 'none'}`;
  throw new BadTest(path, `the script has no such name${advice}`);
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [`${title} (- expected, + actual):`, ...lines.map((line) => `  ${line}`)] : [];
}

function errorReport(expected: number, { failures }: Observed): string[] {
  const count = failures.reduce((sum, failure) => sum + failure.count, 0);
  return count === expected
    ? []
    : [`errors: expected ${expected}, got ${count}`, ...failures.map(describeFailure)];
}

function alertDifference(
  expected: readonly ExpectedAlert[],
  actual: readonly AlertEvent[],
  reader: TestReader,
): string[] {
  const show = ({ time, id, level, message }: ExpectedAlert): string => {
    const parts = [
      time !== undefined && `time: ${reader.show(reader.timeOf(time))}`,
      id !== undefined && `id: ${JSON.stringify(id)}`,
      level !== undefined && `level: ${level}`,
      message !== undefined && `message: ${JSON.stringify(message)}`,
    ];
    return `{ ${parts.filter(Boolean).join(', ')} }`;
  };
  const matches = (wanted: ExpectedAlert, event: AlertEvent): boolean =>
    (wanted.time === undefined || reader.timeOf(wanted.time).equals(event.time)) &&
    (['id', 'level', 'message'] as const).every(
      (key) => wanted[key] === undefined || wanted[key] === event[key],
    );
  return difference(expected, actual, { matches, showExpected: show, showActual: show });
}

function pointDifference(expected: readonly Point[], actual: readonly Point[], reader: TestReader): string[] {
  const show = (point: Point): string => {
    const time = point.time.equals(NO_TIME) ? '' : ` ${reader.show(point.time)}`;
    return `${seriesText(point)} ${fieldsOf(point).map(fieldText).join(',')}${time}`;
  };
  return difference(expected, actual, { matches: isSamePoint, showExpected: show, showActual: show });
}

function isSamePoint(expected: Point, actual: Point): boolean {
  if (!expected.time.equals(NO_TIME) && !expected.time.equals(actual.time)) return false;
  const [wanted, found] = [fieldsOf(expected), fieldsOf(actual)];
  if (seriesText(expected) !== seriesText(actual) || wanted.length !== found.length) return false;
  return wanted.every((field, index) => isSameField(field, found[index] as Field));
}

function isSameField(a: Field, b: Field): boolean {
  if (a.type !== 'float' || b.type !== 'float') return fieldText(a) === fieldText(b);
  return (
    a.name === b.name && Math.abs(Number(a.value) - Number(b.value)) <= TOLERANCE * Math.abs(Number(a.value))
  );
}

const escaped = (name: string): string => name.replace(/[, =]/g, '\\$&');

// Line protocol can say neither a null nor an empty tag, so they count as absent.
const fieldsOf = ({ fields }: Point): Field[] => fields.list().filter(({ type }) => type !== 'null');

function seriesText({ series }: Point): string {
  const tags = series.tags.entries().filter(([, value]) => value !== '');
  return [escaped(series.name), ...tags.map((pair) => pair.map(escaped).join('='))].join(',');
}

function fieldText({ name, type, value }: Field): string {
  const suffix = type === 'int' || type === 'duration' ? 'i' : '';
  return `${escaped(name)}=${type === 'string' ? JSON.stringify(value) : value}${suffix}`;
}

function bySeries(points: readonly Point[]): Point[] {
  return points.toSorted((a, b) => seriesText(a).localeCompare(seriesText(b), 'en'));
}
