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

export const ec2Autoscale = defineNode({
  name: 'ec2Autoscale',
  kind: 'ec2_autoscale',
  doc: `Sets the desired capacity of an Auto Scaling group in an \`[[ec2]]\` region. ${AUTOSCALE_DOC}`,
  edges: TO_STREAM,
  args: {},
  props: {
    groupName: t.string('The Auto Scaling group to scale.').default(''),
    groupNameTag: t.string("The tag that holds the group's name, instead of `groupName`.").default(''),
    ...autoscaleProps,
    outputGroupNameTag: t
      .string("The added tag that holds the group's name; if empty, that of `groupNameTag`.")
      .default(''),
  },
  example: {
    script: `stream|from()|ec2Autoscale().cluster('myec2').groupName('workers').min(2).replicas(lambda: "waiting" / 50)`,
    input: ['jobs waiting=400i 1', 'jobs waiting=0i 2'],
    output: ['SCALE workers to 8', 'jobs new=8i,old=1i 1', 'SCALE workers to 2', 'jobs new=2i,old=8i 2'],
  },
  check: ({ groupName, groupNameTag }) => checkNaming('groupName', groupName, groupNameTag),
  reads: ({ replicas }) => fieldsRead(replicas),
  start(settings, node) {
    const { cluster, groupName, groupNameTag, outputGroupNameTag } = settings;
    const resources = namedResources(
      { platform: 'ec2', cluster },
      groupName,
      groupNameTag,
      outputGroupNameTag,
    );
    return new Autoscaler(settings, resources, node);
  },
});
