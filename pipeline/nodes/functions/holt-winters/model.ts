// Exponential smoothing with a damped trend and a multiplied season, fitted by least squares.
import { minimize, type Problem, type Vertex } from './nelder-mead.js';

// A model's parameters are α, β, γ and φ, the first level and trend, and a factor for each step of a season.
const WEIGHT_COUNT = 4;
const FIRST_FACTOR = 6;
const NO_SEASON = Float64Array.of(1);
const NEGLIGIBLE = 1e-100;

const STARTING_WEIGHTS = [0.3, 0.7].flatMap((alpha, _, guesses) =>
  guesses.flatMap((beta) => guesses.flatMap((gamma) => guesses.map((phi) => [alpha, beta, gamma, phi]))),
);

const MOST_ROUNDS = 1000;
const TOLERANCE = 1e-4;
/** What a fit and each of its searches may spend, in predicted steps. It bounds the time that they take. */
const WORK_PER_FIT = 20_000_000;
const WORK_PER_SEARCH = 8_000_000;

/**
 * The fitted value for each of `values`, and `ahead` more. A gap in `values` is NaN.
 * `season` is the number of steps in a season, or 0 for none.
 */
export function fitAndForecast(values: readonly number[], season: number, ahead: number): Float64Array {
  const first = values[0] as number;
  const predictions = new Float64Array(values.length);
  const problem: Problem = {
    confine(parameters) {
      for (let index = 0; index < WEIGHT_COUNT; index++) {
        parameters[index] = Math.min(Math.max(parameters[index] as number, 0), 1);
      }
    },
    cost: (parameters) => squaredError(values, predict(parameters, first, predictions)),
  };
  // Besides its predictions, a trial pays for finding the middle of a simplex with a vertex for each parameter.
  const workPerTrial = values.length + (FIRST_FACTOR + season) ** 2 / 4;
  const guesses = season > 0 ? seasonalGuesses(values, season) : plainGuesses(values);
  const starts = STARTING_WEIGHTS.map((weights) => Float64Array.of(...weights, ...guesses));
  const best = bestFit(problem, starts, workPerTrial);
  return predict(best.position, first, new Float64Array(values.length + ahead));
}

/** The most promising starts are searched first, as the work may run out. Of equal fits, the first start's wins. */
function bestFit(problem: Problem, starts: readonly Float64Array[], workPerTrial: number): Vertex {
  const ranked = starts.map((start, index) => ({ start, index, cost: problem.cost(start) }));
  const fits: Vertex[] = [];
  let workLeft = WORK_PER_FIT;
  for (const { start, index } of ranked.sort((a, b) => a.cost - b.cost)) {
    const trials = Math.min(WORK_PER_SEARCH, workLeft) / workPerTrial;
    // Just laying out a simplex takes a trial for each parameter.
    if (trials < start.length && workLeft < WORK_PER_FIT) break;
    const fit = minimize(problem, start, { rounds: MOST_ROUNDS, tolerance: TOLERANCE, trials });
    fits[index] = fit;
    workLeft -= fit.trials * workPerTrial;
  }
  return fits.reduce((best, fit) => (fit.cost < best.cost ? fit : best));
}

function plainGuesses([first = 0, second = Number.NaN]: readonly number[]): number[] {
  return [first / 2, Number.isNaN(second) ? 0 : (second - first) / 2];
}

function seasonalGuesses(values: readonly number[], season: number): number[] {
  const at = (step: number): number => values[step] ?? Number.NaN;
  const steps = Array.from({ length: season }, (_, step) => step);
  const level = meanOfKnown(steps.map(at));
  const trend = meanOfKnown(steps.map((step) => (at(season + step) - at(step)) / season));
  const factors = steps.map((step) => at(step) / level);
  return [level, trend, ...factors.map((factor) => (Number.isFinite(factor) ? factor : 1))];
}

function meanOfKnown(values: readonly number[]): number {
  const known = values.filter((value) => !Number.isNaN(value));
  return known.length === 0 ? 0 : known.reduce((total, value) => total + value) / known.length;
}

/** Fills `predictions`. Each step is fed with the prediction before it, starting from `first`. */
function predict(parameters: Float64Array, first: number, predictions: Float64Array): Float64Array {
  const [alpha = 0, beta = 0, gamma = 0, phi = 0] = parameters;
  let level = parameters[WEIGHT_COUNT] as number;
  let trend = parameters[WEIGHT_COUNT + 1] as number;
  const isSeasonal = parameters.length > FIRST_FACTOR;
  const factors = isSeasonal ? parameters.slice(FIRST_FACTOR) : NO_SEASON;
  let phase = 0;
  let phiPower = 1;
  let damping = phi;
  let prediction = first;
  predictions[0] = first;
  for (let step = 1; step < predictions.length; step++) {
    const factor = factors[phase] as number;
    const base = level + phi * trend;
    const nextLevel = alpha * (prediction / factor) + (1 - alpha) * base;
    trend = beta * (nextLevel - level) + (1 - beta) * phi * trend;
    level = nextLevel;
    if (isSeasonal) {
      factors[phase] = gamma * (prediction / base) + (1 - gamma) * factor;
      if (++phase === factors.length) phase = 0;
    }
    prediction = (level + damping * trend) * (factors[phase] as number);
    predictions[step] = prediction;
    // Arithmetic near zero is slow, and a power this small adds nothing.
    phiPower = phiPower < NEGLIGIBLE ? 0 : phiPower * phi;
    damping += phiPower;
  }
  return predictions;
}

function squaredError(values: readonly number[], predictions: Float64Array): number {
  let total = 0;
  for (let step = 0; step < values.length; step++) {
    const value = values[step] as number;
    if (!Number.isNaN(value)) total += ((predictions[step] as number) - value) ** 2;
  }
  return Number.isNaN(total) ? Number.POSITIVE_INFINITY : total;
}
