import { Catalog } from '../../graph/catalog.js';
import { type NodeDeclaration, SAME_EDGE } from '../../graph/declaration.js';
import type { Graph, Settings } from '../../graph/graph.js';
import { Engine } from '../../run/engine.js';
import type { NodeContext, Operator } from '../../run/operator.js';
import type { RunningTask } from '../../run/running-task.js';
import type { Host } from '../../run/services.js';
import type { Position } from '../../text/script-error.js';
import { Lane } from '../sample.js';
import { BEHAVIOURS } from './behaviours.js';
import type { NodeSettings } from './node-settings.js';
import { End, Station, type Surroundings } from './station.js';
import { Flow, Strand } from './strand.js';
import type { Inlet, World } from './world.js';

/** Starts a pipeline as a task of its own engine. Its sinks are then open, and the world knows its sources. */
export function startPipeline(graph: Graph, world: World, host: Host): Promise<RunningTask> {
  const catalog = new Catalog({ nodes: declarationsFor({ world, flow: new Flow() }) });
  return new Engine(catalog, host).start('pipeline', graph);
}

function declarationsFor(surroundings: Surroundings): NodeDeclaration[] {
  const source = declare('source', (settings, node) => {
    const { endpoints } = settings as NodeSettings['source'];
    surroundings.world.addSource(endpoints, inletOf(node, surroundings.flow));
    return {};
  });
  const others = Object.entries(BEHAVIOURS).map(([kind, behave]) =>
    declare(kind, (settings, node) => {
      const behaviour = behave(settings as never, node, surroundings);
      return new Station(behaviour, node, surroundings.flow, {
        label: String(settings.label),
        at: settings.at as Position,
      });
    }),
  );
  return [source, ...others];
}

/** No TICKscript can name these nodes, so they have no syntax. */
function declare(name: string, start: (settings: Settings, node: NodeContext) => Operator): NodeDeclaration {
  const example = { script: '', input: [], output: [] };
  return { name, doc: '', args: {}, props: {}, edges: SAME_EDGE, example, start };
}

function inletOf(node: NodeContext, flow: Flow): Inlet {
  return {
    open() {
      const run = runner(flow);
      return (sample) => run(() => node.emit(sample));
    },
    end: () => runner(flow)(() => node.emitBarrier(new End(Lane.MAIN))),
  };
}

/** Does work on a strand of its own, and throws what fails there. */
function runner(flow: Flow): (work: () => void) => Promise<void> | undefined {
  let failure: unknown;
  const strand = new Strand(flow, (error) => {
    failure = error;
  });
  const check = (): undefined => {
    if (strand.hasFailed) throw failure;
  };
  return (work) => {
    strand.run(work);
    return strand.whenIdle()?.then(check) ?? check();
  };
}
