// What the declarations of all autoscalers share.
import { t, type ValuesOf } from '../../graph/params.js';
import { referencesOf } from '../../graph/references.js';
import type { Lambda } from '../../lambda/values.js';
import { type FieldSet, unionOf } from '../../model/field-set.js';
import type { ScaleTarget } from './services.js';

export const AUTOSCALE_DOC =
  'Each change sends a point with the group tags and the ints `old` and `new`; nothing else goes on. After a crash the points since the last checkpoint are decided on again, and only the last count is set.';

export const autoscaleProps = {
  cluster: t.string('The `id` of the section to use.').default(''),
  replicas: t.lambda('The count that a point asks for.', 'int'),
  min: t.count('The lowest count to set.', 1).default(1),
  max: t.int('The highest count to set; 0 for no limit.').default(0),
  currentField: t.string('The name under which the lambda sees the present count.').default(''),
  increaseCooldown: t.span("The least time between two increases, by the points' times.").default(0),
  decreaseCooldown: t.span("The least time between two decreases, by the points' times.").default(0),
};

export type AutoscaleSettings = ValuesOf<typeof autoscaleProps>;

/** What a node scales, and how its points say so. */
export interface Resources {
  readonly target: ScaleTarget;
  /** One of these two is empty. */
  readonly name: string;
  readonly nameTag: string;
  /** The tags that a change's point gets. Those with an empty key are left out. */
  addedTags(name: string): [string, string][];
}

/** For platforms where a name says it all. A change's point gets it as `outputTag`, or else as `nameTag`. */
export function namedResources(
  target: ScaleTarget,
  name: string,
  nameTag: string,
  outputTag: string,
): Resources {
  return { target, name, nameTag, addedTags: (scaled) => [[outputTag || nameTag, scaled]] };
}

export function fieldsRead(replicas: Lambda): FieldSet {
  return unionOf(referencesOf(replicas));
}

/** `property` names the resource outright, and its twin that ends in `Tag` by a tag. */
export function checkNaming(property: string, name: string, nameTag: string): string | undefined {
  if (name && nameTag) return `takes .${property}() or .${property}Tag(), not both`;
  return name || nameTag ? undefined : `needs .${property}() or .${property}Tag()`;
}
