// The downhill simplex method (Nelder and Mead, 1965), with the usual coefficients.

export interface Vertex {
  readonly position: Float64Array;
  readonly cost: number;
}

export interface Problem {
  /** Moves a position, in place, to the nearest one that is allowed. */
  confine(position: Float64Array): void;
  cost(position: Float64Array): number;
}

export interface Limits {
  readonly rounds: number;
  /** How often the cost may be worked out. */
  readonly trials: number;
  /** The search ends once the standard deviation of the vertices' costs is below this. */
  readonly tolerance: number;
}

/** The cheapest position that a search from `start` finds. */
export function minimize(problem: Problem, start: Float64Array, limits: Limits): Vertex & { trials: number } {
  const simplex = new Simplex(problem, start);
  for (let round = 0; round < limits.rounds && simplex.trials < limits.trials; round++) {
    simplex.improve();
    if (simplex.deviation() < limits.tolerance) break;
  }
  const { position } = simplex.best();
  return { position, cost: problem.cost(position), trials: simplex.trials };
}

class Simplex {
  trials = 0;
  private vertices: Vertex[];

  constructor(
    private readonly problem: Problem,
    start: Float64Array,
  ) {
    this.vertices = regularSimplex(start).map((position) => this.visit(position));
  }

  best(): Vertex {
    return this.vertices.reduce((best, vertex) => (vertex.cost < best.cost ? vertex : best));
  }

  deviation(): number {
    const { vertices } = this;
    const mean = vertices.reduce((total, { cost }) => total + cost, 0) / vertices.length;
    const squares = vertices.reduce((total, { cost }) => total + (cost - mean) ** 2, 0);
    return Math.sqrt(squares / (vertices.length - 1));
  }

  /** Replaces the worst vertex or, if no better one is in line with it, draws all toward the best. */
  improve(): void {
    const best = this.best();
    const worst = costliest(this.vertices);
    const nextWorst = costliest([best, ...this.vertices.filter(({ cost }) => cost < worst.cost)]);
    const better = this.replacementFor(worst, nextWorst, best);
    if (better) this.vertices[this.vertices.indexOf(worst)] = better;
    else this.shrink(best, [worst, nextWorst]);
  }

  private replacementFor(worst: Vertex, nextWorst: Vertex, best: Vertex): Vertex | undefined {
    const centre = centroid(this.vertices.filter((vertex) => vertex !== worst));
    const along = (target: Vertex, factor: number): Vertex =>
      this.visit(between(centre, target.position, factor));
    const reflected = along(worst, -1);
    if (reflected.cost < best.cost) {
      const expanded = along(reflected, 2);
      return expanded.cost < reflected.cost ? expanded : reflected;
    }
    if (reflected.cost < nextWorst.cost) return reflected;
    const contracted = along(reflected.cost < worst.cost ? reflected : worst, 0.5);
    return contracted.cost < worst.cost ? contracted : undefined;
  }

  /** Only the `retried` get their new cost. That keeps a round cheap, and forecasts equal to Kapacitor's. */
  private shrink(best: Vertex, retried: readonly Vertex[]): void {
    this.vertices = this.vertices.map((vertex) => {
      const position = between(best.position, vertex.position, 0.5);
      return retried.includes(vertex) ? this.visit(position) : { position, cost: vertex.cost };
    });
  }

  private visit(position: Float64Array): Vertex {
    this.trials++;
    this.problem.confine(position);
    return { position, cost: this.problem.cost(position) };
  }
}

/** The corners of a simplex whose edges all have the length 1 (Spendley, Hext and Himsworth, 1962). */
function regularSimplex(start: Float64Array): Float64Array[] {
  const size = start.length;
  const long = (Math.sqrt(size + 1) - 1 + size) / (size * Math.SQRT2);
  const short = (Math.sqrt(size + 1) - 1) / (size * Math.SQRT2);
  const corner = (main: number): Float64Array =>
    start.map((from, axis) => from + (axis === main ? long : short));
  return [start.slice(), ...[...start.keys()].map(corner)];
}

/** The position that lies `factor` of the way from `origin` to `target`. */
function between(origin: Float64Array, target: Float64Array, factor: number): Float64Array {
  return origin.map((from, axis) => from + factor * ((target[axis] as number) - from));
}

function costliest(vertices: readonly Vertex[]): Vertex {
  return vertices.reduce((worst, vertex) => (vertex.cost > worst.cost ? vertex : worst));
}

/** Of one face of a simplex, which has as many vertices as there are axes. */
function centroid(vertices: readonly Vertex[]): Float64Array {
  const size = vertices.length;
  const totals = new Float64Array(size);
  for (const { position } of vertices) {
    for (let axis = 0; axis < size; axis++)
      totals[axis] = (totals[axis] as number) + (position[axis] as number);
  }
  return totals.map((total) => total / size);
}
