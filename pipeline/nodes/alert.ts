import { AlertOperator } from '../alert/operator.js';
import { alertProps } from '../alert/settings.js';
import { defineNode, SAME_EDGE } from '../graph/declaration.js';

export const alert = defineNode({
  name: 'alert',
  doc: 'Gives each group a level, and raises an event while that is above OK and when it returns to OK. Only the points and batches that made an event flow on.',
  edges: SAME_EDGE,
  takesHandlers: true,
  args: {},
  props: alertProps,
  example: {
    script: `stream|from().groupBy('host')|alert().crit(lambda: "idle" < 10).stateChangesOnly()`,
    input: ['cpu,host=a idle=5 1', 'cpu,host=a idle=4 2', 'cpu,host=a idle=60 3'],
    output: [
      'ALERT cpu:host=a is CRITICAL',
      'cpu,host=a idle=5 1',
      'ALERT cpu:host=a is OK',
      'cpu,host=a idle=60 3',
    ],
  },
  touchesOtherTasks: ({ inhibit, category }) => inhibit.length > 0 || category !== '',
  start: (settings, node) => new AlertOperator(settings, node),
});
