import { unescape as percentDecode } from 'node:querystring';
import type { Wishes } from '../../server/cluster/protocol.js';
import { withoutVersion } from '../common.js';

const OF_ONE_TASK = /^\/(?:tasks|doctor)\/([^/]+)\/?$/;
const OF_ALL_TASKS = /^\/(tasks|task-findings|cluster|debug\/vars|metrics)\/?$/;
const OF_WRITES = /^\/(doctor|task-findings|debug\/vars|metrics)(\/|$)/;
const OF_SERIES = /^\/(doctor\/.|task-findings|schema)/;

/** What the leader must hear from the members to answer a request. */
export function wishesOf(method: string, fullPath: string): Wishes {
  const path = withoutVersion(fullPath);
  const task = method === 'DELETE' ? undefined : OF_ONE_TASK.exec(path)?.[1];
  const wantsAll = method !== 'POST' && OF_ALL_TASKS.test(path);
  return {
    tasks: wantsAll || (task === undefined ? [] : [percentDecode(task)]),
    wantsReports: !path.startsWith('/cluster'),
    wantsCounts: OF_WRITES.test(path),
    wantsSeries: OF_SERIES.test(path),
  };
}
