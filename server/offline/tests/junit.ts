import type { Outcome } from './run-file.js';

/** XML 1.0 cannot hold most control characters, not even as references. */
function escaped(text: string): string {
  return text
    .replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/[&<>"]/g, (special) => `&#${special.charCodeAt(0)};`);
}

function totals(outcomes: readonly Outcome[]): string {
  const count = (wanted: Outcome['status']): number =>
    outcomes.filter(({ status }) => status === wanted).length;
  const time = outcomes.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3);
  return `tests="${outcomes.length}" failures="${count('failed')}" errors="${count('broken')}" time="${time}"`;
}

function testCase({ file, name, status, report, seconds }: Outcome): string {
  const start = `    <testcase classname="${escaped(file)}" name="${escaped(name || file)}" time="${seconds.toFixed(3)}"`;
  if (status === 'passed') return `${start}/>`;
  const element = status === 'failed' ? 'failure' : 'error';
  const message = escaped(report.split('\n')[0] ?? '');
  return `${start}>\n      <${element} message="${message}">${escaped(report)}</${element}>\n    </testcase>`;
}

/** A suite for each file. */
export function toJunit(outcomes: readonly Outcome[]): string {
  const suites = [...new Set(outcomes.map(({ file }) => file))].flatMap((file) => {
    const own = outcomes.filter((outcome) => outcome.file === file);
    return [`  <testsuite name="${escaped(file)}" ${totals(own)}>`, ...own.map(testCase), '  </testsuite>'];
  });
  const head = ['<?xml version="1.0" encoding="UTF-8"?>', `<testsuites ${totals(outcomes)}>`];
  return [...head, ...suites, '</testsuites>\n'].join('\n');
}
