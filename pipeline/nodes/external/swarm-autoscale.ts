import { defineNode, TO_STREAM } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import {
  AUTOSCALE_DOC,
  autoscaleProps,
  checkNaming,
  fieldsRead,
  namedResources,
} from './autoscale-settings.js';
import { Autoscaler } from './autoscaler.js';

export const swarmAutoscale = defineNode({
  name: 'swarmAutoscale',
  kind: 'swarm_autoscale',
  doc: `Sets the number of replicas of a service in a Docker \`[[swarm]]\`. ${AUTOSCALE_DOC}`,
  edges: TO_STREAM,
  args: {},
  props: {
    serviceName: t.string('The service to scale.').default(''),
    serviceNameTag: t.string("The tag that holds the service's name, instead of `serviceName`.").default(''),
    ...autoscaleProps,
    outputServiceNameTag: t
      .string("The added tag that holds the service's name; if empty, that of `serviceNameTag`.")
      .default(''),
  },
  example: {
    script: `stream|from()|where(lambda: "waiting" > 100)
  |swarmAutoscale().serviceNameTag('service').currentField('now').replicas(lambda: "now" + 1).increaseCooldown(1m)`,
    input: [
      'jobs,service=mail waiting=150i 0',
      'jobs,service=mail waiting=170i 30',
      'jobs,service=mail waiting=120i 60',
    ],
    output: [
      'SCALE mail to 2',
      'jobs,service=mail new=2i,old=1i 0',
      'SCALE mail to 3',
      'jobs,service=mail new=3i,old=2i 60',
    ],
  },
  check: ({ serviceName, serviceNameTag }) => checkNaming('serviceName', serviceName, serviceNameTag),
  reads: ({ replicas }) => fieldsRead(replicas),
  start(settings, node) {
    const { cluster, serviceName, serviceNameTag, outputServiceNameTag } = settings;
    const resources = namedResources(
      { platform: 'swarm', cluster },
      serviceName,
      serviceNameTag,
      outputServiceNameTag,
    );
    return new Autoscaler(settings, resources, node);
  },
});
