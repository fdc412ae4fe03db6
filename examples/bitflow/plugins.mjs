// One plug-in of each kind. Each is known by the name of its export.

export const Clamp = {
  kind: 'step',
  description: 'Lowers each value to a limit.',
  parameters: { most: { type: 'float', required: true } },
  create: ({ most }) => ({
    process(sample, emit) {
      emit({ ...sample, values: sample.values.map((value) => Math.min(value, most)) });
    },
  }),
};

export const Smooth = {
  kind: 'stepBuilder',
  description: 'Replaces each metric by its running mean.',
  parameters: { window: { type: 'integer' } },
  build({ window = 10 }, stages) {
    stages.step('avg', { window }).step('include', { m: '_avg$' });
  },
};

export const Threshold = {
  kind: 'distributor',
  description: 'Gives a sample to the second branch if a value is above the limit, and else to the first.',
  parameters: { limit: { type: 'float', required: true } },
  create: ({ limit }) => ({
    distribute: ({ values }) => [values.some((value) => value > limit) ? 1 : 0],
  }),
};

export const ByHost = {
  kind: 'forkBuilder',
  description: 'Forks by the tag host.',
  build: () => ({ name: 'fork_tag', parameters: { tag: 'host' } }),
};
