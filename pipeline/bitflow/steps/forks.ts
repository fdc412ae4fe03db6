import { RE2JS } from 're2js';
import { compileRegex } from '../../lambda/regex.js';
import { defineFork, type ForkContext, type Router } from '../declaration.js';
import { p, parseInteger, type ValuesOf } from '../params.js';
import type { Lane, Sample } from '../sample.js';
import { expandTemplate } from '../tag-template.js';
import { example, FIRST, HEADER, SECOND, THIRD } from './examples.js';

export const multiplex = defineFork({
  name: 'multiplex',
  doc: 'Gives every branch a copy of each sample. Braces without a fork before them mean the same.',
  params: { num: p.int('Has no effect.').optional() },
  example: example('multiplex() { head(num=1); head(num=2) }', HEADER, FIRST, FIRST, SECOND),
  start(_, { keys, open }) {
    const lanes = keys.map((_, branch) => open(branch));
    return () => lanes;
  },
});

const roundRobin = defineFork({
  name: 'rr',
  doc: "Gives the samples to the branches in turn. A branch's keys add up to how many it gets in a row.",
  params: {},
  example: example('rr() { 2 -> noop(); 1 -> drop() }', HEADER, FIRST, SECOND),
  defaultKey: () => '1',
  checkKey: (key) =>
    (parseInteger(key) ?? 0) > 0 ? undefined : `expected a weight of 1 or more, not '${key}'`,
  start(_, { keys, open }) {
    const turns = keys.map((weights, branch) => ({
      lanes: [open(branch)],
      weight: weights.reduce((sum, weight) => sum + Number(weight), 0),
    }));
    let turn = 0;
    let given = 0;
    return () => {
      const { lanes, weight } = turns[turn] as (typeof turns)[number];
      if (++given === weight) [turn, given] = [(turn + 1) % turns.length, 0];
      return lanes;
    };
  },
});

const matching = {
  exact: p.bool('Keys are literal. Otherwise `*` in a key is any text.').default(false),
  regex: p.bool('Keys are regexes.').default(false),
};

type Matching = ValuesOf<typeof matching>;

const ANY = '*';

function matcherOf(key: string, { exact, regex }: Matching): (value: string) => boolean {
  if (exact && !regex) return (value) => value === key;
  const wildcard = (): string => `(?s)^${key.split(ANY).map(RE2JS.quote).join('.*')}$`;
  const compiled = compileRegex(regex ? key : wildcard());
  return (value) => compiled.test(value);
}

const byKeys = {
  hasSharedBranch: true,
  defaultKey: ({ regex }: Matching): string => (regex ? '.*' : ANY),
  checkKey(key: string, earlier: readonly string[], settings: Matching): string | undefined {
    matcherOf(key, settings);
    return earlier.includes(key) ? `the key '${key}' is given twice` : undefined;
  },
};

function routing(settings: Matching, context: ForkContext, keyOf: (sample: Sample) => string): Router {
  const matchers = context.keys.map((keys) => keys.map((key) => matcherOf(key, settings)));
  const lanesByValue = new Map<string, Lane[]>();
  const openLanes = (value: string): Lane[] =>
    matchers.flatMap((own, branch) => {
      const copies = own.filter((matches) => matches(value)).length;
      return copies === 0 ? [] : new Array<Lane>(copies).fill(context.open(branch));
    });
  const unmatched = [context.bypass];
  return (sample) => {
    const value = keyOf(sample);
    const known = lanesByValue.get(value);
    if (known) return known;
    const lanes = openLanes(value);
    if (lanes.length === 0) return unmatched;
    lanesByValue.set(value, lanes);
    return lanes;
  };
}

const tagParams = { tag: p.string("The tag's name."), ...matching };
const templateParams = { template: p.string('A tag template.'), ...matching };

const forkTag = defineFork<typeof tagParams>({
  ...byKeys,
  name: 'fork_tag',
  doc: "Gives a sample to each branch with a key that matches a tag's value, or else passes it on. Each value has its own instance of the branch.",
  params: tagParams,
  example: example('fork_tag(tag=host) { * -> head(num=1) }', HEADER, FIRST, SECOND),
  start: (settings, context) => routing(settings, context, (sample) => sample.tag(settings.tag)),
});

const forkTagTemplate = defineFork<typeof templateParams>({
  ...byKeys,
  name: 'fork_tag_template',
  doc: 'Like fork_tag, for the expansion of a tag template.',
  params: templateParams,
  example: example(`fork_tag_template(template="on-\${host}") { on-b -> drop() }`, HEADER, FIRST, THIRD),
  start: (settings, context) =>
    routing(settings, context, ({ series }) =>
      expandTemplate(settings.template, series.tags, context.world.environment),
    ),
});

export const forks = [multiplex, roundRobin, forkTag, forkTagTemplate];
