import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, type TestContext, test } from 'vitest';
import type { Daemon, DaemonOptions } from '../../tools/daemon.js';
import { type Sink, startSink } from '../../tools/sink.js';
import { needProgram, startInflux } from '../support/programs.js';
import { type Case, joined } from './case.js';
import { answerAsRecorded, Player } from './play.js';

export const CASES = new URL('cases/', import.meta.url);

/** How to start the server under test. `isShared` is true for one that many cases use. */
interface Servers {
  start(options: DaemonOptions, context: TestContext, isShared: boolean): Promise<Daemon>;
}

const influxSection = (name: string, url: string, isDefault: boolean) =>
  `[[influxdb]]\nname = "${name}"\ndefault = ${isDefault}\nurls = ["${url}"]\ndisable-subscriptions = true`;

const needsOwnServer = ({ fresh, config, files, steps }: Case) =>
  Boolean(fresh || config || files || steps?.some((step) => step.restart));

/** Declares a test for each case in these files. */
export function playSuites(suites: readonly string[], servers: Servers) {
  let sink: Sink;
  let influx: ReturnType<typeof startInflux> | undefined;
  /** By the address of the real InfluxDB that they use, if any. Each is started by the first case that needs it. */
  const shared = new Map<string | undefined, Promise<Daemon>>();

  function optionsOf({ name = '', config, files = {} }: Partial<Case>, influxUrl?: string): DaemonOptions {
    const fill = (text: string) => text.replaceAll('$SINK', `${sink.url}/${name}`).replaceAll('$DB', name);
    const real = influxUrl ? influxSection('real', influxUrl, true) : '';
    return {
      config: [fill(joined(config)), influxSection('sink', sink.url, !influxUrl), real].join('\n'),
      files: Object.fromEntries(Object.entries(files).map(([path, text]) => [path, fill(text)])),
    };
  }

  async function serverFor(recorded: Case, context: TestContext, influxUrl?: string) {
    if (needsOwnServer(recorded)) {
      const own = await servers.start(optionsOf(recorded, influxUrl), context, false);
      context.onTestFinished(() => own.remove());
      return own;
    }
    if (!shared.has(influxUrl)) shared.set(influxUrl, servers.start(optionsOf({}, influxUrl), context, true));
    return shared.get(influxUrl);
  }

  async function play(recorded: Case, context: TestContext) {
    const influxd = recorded.influx && needProgram('influxd', context);
    if (influxd) influx ??= startInflux(influxd);
    const influxUrl = influxd ? (await influx)?.url : undefined;
    const daemon = await serverFor(recorded, context, influxUrl);
    context.expect(await new Player(recorded, daemon, sink, influxUrl).play()).toBeUndefined();
  }

  beforeAll(async () => {
    sink = await startSink(answerAsRecorded);
  });
  afterAll(async () => {
    for (const daemon of shared.values()) await (await daemon).remove();
    await (await influx)?.close();
    await sink.close();
  });
  for (const file of suites) {
    describe(file, () => {
      for (const recorded of JSON.parse(readFileSync(new URL(file, CASES), 'utf8')) as Case[])
        test.concurrent(`${recorded.name}: ${recorded.about}`, (context) => play(recorded, context));
    });
  }
}
