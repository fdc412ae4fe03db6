import { z } from 'zod';
import { messageOf } from '../pipeline/errors.js';
import { describeIssues } from '../pipeline/schemas.js';
import { didYouMean } from '../pipeline/text/suggest.js';
import type { ConfigSource } from './config/config.js';
import { withoutSecrets } from './config/secrets.js';
import type { PlainTable } from './config/section.js';
import { NotFound, Refused } from './errors.js';
import { post } from './handlers/basic/post.js';
import { handlers } from './handlers/list.js';
import type { Sender } from './handlers/sender.js';
import { select } from './ids.js';
import type { Clusters } from './influx/clusters.js';

export interface ServiceTest {
  readonly name: string;
  defaults(): PlainTable;
  /** Throws `Refused` for bad options, and anything else if the service fails. */
  run(given: PlainTable): Promise<void>;
}

/** One try at a service, to see whether it is set up right. */
export class ServiceTests {
  private readonly tests: ReadonlyMap<string, ServiceTest>;

  constructor(
    private readonly config: ConfigSource,
    sender: Sender,
    clusters: Clusters,
  ) {
    const ofHandlers = handlers
      .filter(({ test }) => test)
      .map(
        (handler): ServiceTest => ({
          name: handler.test?.name ?? handler.kind,
          defaults: () => sender.testDefaults(handler),
          run: (given) => sender.test(handler, handler === post ? aimedAtEndpoint(given) : given),
        }),
      );
    this.tests = new Map([...ofHandlers, influxTest(clusters)].map((test) => [test.name, test]));
  }

  list(pattern: string | undefined): ServiceTest[] {
    return select(this.tests, { pattern });
  }

  get(name: string): ServiceTest {
    const test = this.tests.get(name);
    if (test) return test;
    throw new NotFound(`there is no service test ${name}${didYouMean(name, this.tests.keys())}`);
  }

  async run(name: string, given: PlainTable): Promise<{ success: boolean; message: string }> {
    const test = this.get(name);
    try {
      // Go's clients send back the defaults that they read, with null for an empty list.
      await test.run(Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null)));
      return { success: true, message: '' };
    } catch (error) {
      if (error instanceof Refused) throw error;
      return { success: false, message: withoutSecrets(messageOf(error), this.config) };
    }
  }
}

/** An endpoint has its own URL and headers, which the test's defaults must not replace, even if it is unknown. */
function aimedAtEndpoint(given: PlainTable): PlainTable {
  return given.endpoint && !given.url ? { url: '', headers: {}, ...given } : given;
}

function influxTest(clusters: Clusters): ServiceTest {
  const options = z.object({ cluster: z.string().default('') });
  return {
    name: 'influxdb',
    defaults: () => options.parse({}),
    async run(given) {
      const { data, error } = options.safeParse(given);
      if (!data) throw new Refused(describeIssues(error));
      await clusters.named(data.cluster).ping();
    },
  };
}
