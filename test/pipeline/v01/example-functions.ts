import type { FunctionService } from '../../../pipeline/v01/function-service.js';

type Sample = { time: number; value: number };

// Fields are written by hand, since a number's spelling gives its type.
const busy = (samples: Sample[]) =>
  samples.map(({ time, value }) => `{"time":${time},"fields":{"value":${(100 - value).toFixed(3)}}}`);

function mean(samples: Sample[]) {
  if (samples.length === 0) return [];
  const sum = samples.reduce((total, { value }) => total + value, 0);
  return [`{"fields":{"value":${(sum / samples.length).toFixed(3)},"samples":${samples.length}}}`];
}

/** Answers as the two example programs do, without a process for each of the many restores. */
export const exampleFunctions: FunctionService = {
  open: (file) => ({
    async ask(request, read) {
      const { args, points } = JSON.parse(request);
      const samples = points.map(({ time, fields }) => ({ time, value: fields[args[0]] }));
      return read(`{"points":[${(file === 'mapFunction.py' ? busy : mean)(samples).join()}]}`);
    },
    close: (pending) => pending,
  }),
};
