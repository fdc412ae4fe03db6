import { z } from 'zod';
import { Announcer } from '../alert/announcer.js';
import { GroupAlert, groupAlertState } from '../alert/group-alert.js';
import { Judge } from '../alert/judge.js';
import { alertProps } from '../alert/settings.js';
import { defineNode, SAME_EDGE } from '../graph/declaration.js';
import type { GroupTable } from '../run/group-table.js';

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
  start(settings, node) {
    const judge = new Judge(settings, node);
    const announcer = new Announcer(settings, node, (ids) =>
      groups.forEach((each, group) => {
        if (ids.has(group.id)) each.doubt();
      }),
    );
    const groups: GroupTable<GroupAlert> = node.perGroup(
      groupAlertState,
      (group) => new GroupAlert(group, settings, judge, announcer),
    );
    let isNewRun = true;
    node.keep(z.null(), {
      save: () => null,
      restore() {
        isNewRun = false;
      },
    });
    return {
      point: (point) => groups.get(point.series.group).point(point),
      batch: (batch) => groups.get(batch.series.group).batch(batch),
      forget: (group, reason) => groups.find(group)?.close(reason),
      rehearsed() {
        for (const each of groups.values()) each.beginAnew();
      },
      begin() {
        announcer.channel.begin?.();
        for (const { series, state } of isNewRun ? announcer.inherited() : [])
          groups.reinstate(series.group).inherit(series, state);
      },
      release: () => announcer.channel.close(),
    };
  },
});
