// What each kind of node does.
import { memoizeRepeating } from '../../memo.js';
import type { NodeContext } from '../../run/operator.js';
import type { Router, Step, StepContext } from '../declaration.js';
import { Lane } from '../sample.js';
import type { NodeKind, NodeSettings } from './node-settings.js';
import { type Behaviour, End, type Surroundings } from './station.js';
import { Strand } from './strand.js';
import type { SinkMaker } from './world.js';

type Behaviours = {
  readonly [Kind in Exclude<NodeKind, 'stream' | 'source'>]: (
    settings: NodeSettings[Kind],
    node: NodeContext,
    surroundings: Surroundings,
  ) => Behaviour;
};

export const BEHAVIOURS: Behaviours = {
  step({ calls }, node, surroundings) {
    const [{ declaration, settings }] = calls;
    return inEachLane(node, surroundings, (context) => declaration.start(settings, context, calls));
  },

  sink({ endpoint }, node, surroundings) {
    let makeSink: SinkMaker;
    const start = ({ lane, emit, hold }: StepContext): Step => {
      const sink = makeSink(lane === Lane.MAIN);
      return {
        sample(sample) {
          hold(sink.write(sample));
          emit(sample);
        },
        finish: () => hold(sink.close()),
      };
    };
    return {
      ...inEachLane(node, surroundings, start),
      async begin() {
        makeSink = await surroundings.world.openSink(endpoint);
      },
    };
  },

  merge(_, node) {
    let running = node.parentNames.length;
    return {
      sample: (sample) => node.emit(sample),
      end(lane) {
        if (--running === 0) node.emitBarrier(new End(lane));
      },
    };
  },

  fork({ call: { declaration, settings }, keys, entrances }, node, { world }) {
    const instanceIn = memoizeRepeating((bypass: Lane): { route: Router; lanes: Lane[] } => {
      const lanes: Lane[] = [];
      const open = (branch: number): Lane => {
        const lane = new Lane(bypass, entrances[branch] as string);
        lanes.push(lane);
        return lane;
      };
      return { route: declaration.start(settings, { world, keys, bypass, open }), lanes };
    });
    return {
      sample(sample) {
        for (const lane of instanceIn(sample.lane).route(sample)) node.emit(sample.inLane(lane));
      },
      end(own) {
        for (const lane of [...instanceIn(own).lanes, own]) node.emitBarrier(new End(lane));
      },
    };
  },

  branch: (_, node) => ({
    sample(sample) {
      if (sample.lane.entrance === node.name) node.emit(sample);
    },
    end(lane) {
      if (lane.entrance === node.name) node.emitBarrier(new End(lane));
    },
  }),

  rejoin({ entrances }, node) {
    const own = new Set(entrances);
    return {
      sample(sample, side) {
        const { parent, entrance } = sample.lane;
        if (side > 0) node.emit(sample.inLane(parent ?? Lane.MAIN));
        else if (!own.has(entrance)) node.emit(sample);
      },
      end(lane) {
        if (!own.has(lane.entrance)) node.emitBarrier(new End(lane));
      },
    };
  },
};

/** One instance of a step for each lane. */
function inEachLane(
  node: NodeContext,
  surroundings: Surroundings,
  start: (context: StepContext) => Step,
): Behaviour {
  const instanceIn = memoizeRepeating((lane: Lane) => {
    const context = new LaneContext(lane, node, surroundings);
    return { context, step: start(context) };
  });
  return {
    sample(sample) {
      const { context, step } = instanceIn(sample.lane);
      context.awaitTimers();
      step.sample(sample);
    },
    end(lane) {
      const { context, step } = instanceIn(lane);
      context.awaitTimers();
      step.finish?.();
      node.emitBarrier(new End(lane));
    },
  };
}

class LaneContext implements StepContext {
  private timers: Strand | undefined = undefined;

  constructor(
    readonly lane: Lane,
    private readonly node: NodeContext,
    private readonly surroundings: Surroundings,
  ) {}

  get clock(): StepContext['clock'] {
    return this.node.clock;
  }

  get world(): StepContext['world'] {
    return this.surroundings.world;
  }

  readonly emit: StepContext['emit'] = (sample) => this.node.emit(sample.inLane(this.lane));

  readonly hold: StepContext['hold'] = (until) => {
    if (until) this.surroundings.flow.current?.hold(until);
  };

  readonly after: StepContext['after'] = (delay, callback) => {
    this.timers ??= this.newStrand();
    return this.clock.at(this.clock.now().plus(delay), () => this.timers?.run(callback));
  };

  readonly newStrand: StepContext['newStrand'] = () =>
    new Strand(this.surroundings.flow, (error) => this.world.fail(error));

  readonly log: StepContext['log'] = (level, message) => this.node.log(level, message);

  /** Nothing may overtake what a timer has emitted. */
  awaitTimers(): void {
    this.hold(this.timers?.whenIdle());
  }
}
