import { KAPACITORD } from '../tools/daemon.js';
import { measure } from './measure.js';
import { makeBodies, pointCount, type Workload, windowed } from './workloads.js';

/** The periods differ, so that the tasks share no window. */
const tasks = (count: number): Workload['tasks'] =>
  Array.from({ length: count }, (_, index) => windowed(`${90 + index}s`, 300));

const fleet = (hosts: number, ticks: number, taskCount: number): Workload => ({
  hosts,
  ticks,
  spikeEvery: hosts,
  tasks: tasks(taskCount),
});

const PAIRS: Readonly<Record<string, readonly [Workload, Workload]>> = {
  points: [fleet(1000, 200, 1), fleet(1000, 2000, 1)],
  series: [fleet(5000, 40, 1), fleet(50_000, 40, 1)],
  tasks: [fleet(1000, 100, 3), fleet(1000, 100, 30)],
};

/** What ten times the points, series or tasks cost. */
export async function measureScaling(): Promise<string> {
  const lines: string[] = [];
  for (const [name, [small, large]] of Object.entries(PAIRS)) {
    const [before, after] = [await costOf(small), await costOf(large)];
    const [time, memory] = [after.seconds / before.seconds, after.megabytes / before.megabytes];
    lines.push(
      `\n  ten times the ${name}: ${time.toFixed(1)} times the time, ${memory.toFixed(1)} times the memory`,
    );
  }
  return lines.join('');
}

async function costOf(workload: Workload): Promise<{ seconds: number; megabytes: number }> {
  const { pointsPerSecond, peakMegabytes } = await measure(KAPACITORD, workload, makeBodies(workload));
  return { seconds: pointCount(workload) / pointsPerSecond, megabytes: peakMegabytes };
}
