import { CEILINGS, DEFAULT_LIMITS, type Limits } from '../../../pipeline/limits.js';
import { MINUTE } from '../../../pipeline/model/duration.js';
import { firstProblem } from '../checks.js';
import type { ConfigSource } from '../config.js';
import { defineSection, key } from '../section.js';

/** Below this, the API's own bodies would be refused. */
const LEAST_NESTING = 10;

function limit(name: keyof Limits, doc: string, least = 1): ReturnType<typeof key.int> {
  return key.int(doc, DEFAULT_LIMITS[name], least, CEILINGS[name]);
}

export const limitsSection = defineSection({
  name: 'limits',
  doc: 'What input may cost. The size of a request is max-body-size in [http].',
  keys: {
    'max-line-length': limit('lineLength', 'The most bytes in one line of line protocol.'),
    'max-script-size': limit('scriptSize', 'The most bytes in a script.'),
    'max-nesting': limit('nesting', 'How deep scripts, templates and documents may nest.', LEAST_NESTING),
    'max-nodes': limit('nodes', 'The most nodes in a task.'),
    'max-regex-size': limit('regexSize', 'The most characters in a regex, with counted repeats written out.'),
    'max-template-output': limit('templateOutput', 'The most bytes that a template may give.'),
    'max-template-steps': limit('templateSteps', 'The most work in one rendering of a template.'),
    'max-loopback-depth': limit('loopbackDepth', 'How often one point may pass through kapacitorLoopback.'),
    'header-timeout': key.duration("How long a client may take to send a request's headers.", MINUTE),
    'request-timeout': key.duration(
      'How long a client may take to send a whole request, or leave an answer unread.',
      5 * MINUTE,
    ),
  },
  check: (limits) =>
    firstProblem({
      'header-timeout': limits['header-timeout'] === 0 && 'must be above 0s',
      'request-timeout': limits['request-timeout'] === 0 && 'must be above 0s',
    }),
});

export function limitsOf(config: ConfigSource): Limits {
  const limits = config.get(limitsSection);
  return {
    lineLength: limits['max-line-length'],
    scriptSize: limits['max-script-size'],
    nesting: limits['max-nesting'],
    nodes: limits['max-nodes'],
    regexSize: limits['max-regex-size'],
    templateOutput: limits['max-template-output'],
    templateSteps: limits['max-template-steps'],
    loopbackDepth: limits['max-loopback-depth'],
  };
}
