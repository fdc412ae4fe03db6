import { z } from 'zod';
import type { CompiledLambda, LambdaState } from '../lambda/compile.js';
import { NO_STATE } from '../lambda/operand.js';
import type { Scalar } from '../lambda/values.js';
import type { Point } from '../model/point.js';
import { saved } from '../model/saved.js';
import type { Group } from '../model/series.js';
import type { GroupTable } from './group-table.js';
import type { GroupOperator, NodeContext, NodeLambda, Saves } from './operator.js';

interface StateHolder extends GroupOperator, Saves<LambdaState> {
  state: LambdaState;
}

/** Keeps a lambda's state for each group, so that nodes need not. */
export class GroupedLambda implements NodeLambda {
  private readonly states: GroupTable<StateHolder> | undefined;

  constructor(
    private readonly lambda: CompiledLambda,
    node: NodeContext,
    private readonly currentGroup: () => Group,
  ) {
    const schema = z.array(saved.float).length(lambda.newState().length);
    this.states = lambda.isStateful ? node.perGroup(schema, () => holderOf(lambda.newState())) : undefined;
  }

  test(point: Point): boolean {
    return this.lambda.test(point, this.state());
  }

  evaluate(point: Point): Scalar {
    return this.lambda.evaluate(point, this.state());
  }

  private state(): LambdaState {
    return this.states ? this.states.get(this.currentGroup()).state : NO_STATE;
  }
}

function holderOf(initial: LambdaState): StateHolder {
  return {
    state: initial,
    save() {
      return this.state;
    },
    restore(state) {
      this.state = state;
    },
  };
}
