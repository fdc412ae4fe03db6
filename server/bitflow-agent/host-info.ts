import { cpus, freemem, hostname, totalmem } from 'node:os';
import { countProcesses } from './processes.js';

const SAMPLE_MS = 1000;

interface CoreTimes {
  readonly busy: number;
  readonly all: number;
}

interface HostFigures {
  readonly Hostname: string;
  readonly NumCores: number;
  readonly TotalMem: number;
  readonly UsedCpuCores: readonly number[];
  readonly UsedCpu: number;
  readonly UsedMem: number;
  readonly NumProcs: number;
}

/** The use of the cores is that of the last second, and at first that since the boot. */
export class HostInfo {
  private times: readonly CoreTimes[] = [];
  private percents: readonly number[] = [];
  private readonly sampling = setInterval(() => this.sample(), SAMPLE_MS).unref();

  constructor() {
    this.sample();
  }

  read(): HostFigures {
    const { percents } = this;
    return {
      Hostname: hostname(),
      NumCores: percents.length,
      TotalMem: totalmem(),
      UsedCpuCores: percents,
      UsedCpu: percents.reduce((sum, percent) => sum + percent, 0) / (percents.length || 1),
      UsedMem: totalmem() - freemem(),
      NumProcs: countProcesses(),
    };
  }

  close(): void {
    clearInterval(this.sampling);
  }

  private sample(): void {
    const times = cpus().map(({ times: { user, nice, sys, irq, idle } }) => {
      const busy = user + nice + sys + irq;
      return { busy, all: busy + idle };
    });
    this.percents = times.map(({ busy, all }, core) => {
      const before = this.times[core] ?? { busy: 0, all: 0 };
      return all > before.all ? (100 * (busy - before.busy)) / (all - before.all) : 0;
    });
    this.times = times;
  }
}
