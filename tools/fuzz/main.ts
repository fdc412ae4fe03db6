// Usage: main.js [--seconds N] [--seed N] [TARGET..]
import { parseArgs } from 'node:util';
import { fuzz } from './fuzz.js';
import { targets } from './targets/list.js';

const PATIENCE_MS = 1000;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: 'string', default: '60' }, seed: { type: 'string', default: '1' } },
});
const [mostSeconds, seed] = [Number(values.seconds), Number(values.seed)];
const names = targets.map(({ name }) => name);
if (!(mostSeconds > 0 && Number.isInteger(seed)) || positionals.some((name) => !names.includes(name))) {
  console.error(`usage: fuzz [--seconds N] [--seed N] [TARGET..]\ntargets: ${names.join(' ')}`);
  process.exit(2);
}

for (const target of targets.filter(({ name }) => positionals.length === 0 || positionals.includes(name))) {
  const { inputs, accepted, findings } = await fuzz(target, { seed, mostSeconds, patienceMs: PATIENCE_MS });
  console.log(
    `${target.name}: ${mostSeconds} s, ${inputs} inputs, ${accepted} accepted, ${findings.length} findings`,
  );
  for (const { problem, input } of findings) {
    console.log(`${problem}\n    input, as Latin-1: ${JSON.stringify(input.toString('latin1'))}`);
    process.exitCode = 1;
  }
}
