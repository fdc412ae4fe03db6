import { z } from 'zod';
import { defineNode, SAME_EDGE } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import type { Message } from '../../model/batch.js';
import { RowForm } from '../../model/row-form.js';
import { saved } from '../../model/saved.js';
import { pointCountOf } from '../../run/memory.js';
import type { Saves } from '../../run/operator.js';
import { reportNonFinite } from './non-finite.js';

class Latest implements Saves<Message | undefined> {
  message: Message | undefined = undefined;

  get heldPoints(): number {
    return this.message ? pointCountOf(this.message) : 0;
  }

  save(): Message | undefined {
    return this.message;
  }

  restore(message: Message | undefined): void {
    this.message = message;
  }
}

const withoutOuterSlashes = (path: string): string => path.split('/').filter(Boolean).join('/');

export const httpOut = defineNode({
  name: 'httpOut',
  kind: 'http_out',
  doc: "Serves each group's latest point or batch at `/kapacitor/v1/tasks/TASK/PATH`, and passes everything on.",
  edges: SAME_EDGE,
  args: {
    path: t
      .string('The end of the address.')
      .check((path) => (withoutOuterSlashes(path) ? undefined : 'needs a path')),
  },
  props: {},
  example: {
    script: `stream|from().groupBy('host')|httpOut('latest')`,
    input: ['cpu,host=a idle=90 1'],
    output: ['cpu,host=a idle=90 1'],
  },
  claims: ({ path }) => `the path '${withoutOuterSlashes(path)}'`,
  start({ path }, node) {
    const groups = node.perGroup(saved.message.optional(), () => new Latest());
    let hasHadData = false;
    node.keep(z.boolean(), {
      save: () => hasHadData,
      restore(value) {
        hasHadData = value;
      },
    });
    node.publish(withoutOuterSlashes(path), () => {
      const series = [...groups.values()].flatMap(({ message }) => (message ? [RowForm.of(message)] : []));
      return { series: hasHadData ? series : null };
    });
    const keep = (message: Message): void => {
      groups.get(message.series.group).message = message.retain();
      hasHadData = true;
      reportNonFinite(message, 'it is served as null', node);
      node.send(message);
    };
    return { point: keep, batch: keep };
  },
});
