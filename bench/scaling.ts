import { KAPACITORD } from '../tools/daemon.js';
import { measure, median } from './measure.js';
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

/** What ten times the points, series or tasks cost, as medians of the rounds. */
export async function measureScaling(rounds: number): Promise<string> {
  const lines: string[] = [];
  for (const [name, [small, large]] of Object.entries(PAIRS)) {
    const times: number[] = [];
    const memories: number[] = [];
    for (let round = 0; round < rounds; round++) {
      const [before, after] = [await costOf(small), await costOf(large)];
      times.push(after.seconds / before.seconds);
      memories.push(after.megabytes / before.megabytes);
    }
    const [time, memory] = [median(times), median(memories)];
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
