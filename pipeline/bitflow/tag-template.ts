import type { Tags } from '../model/tags.js';

export type Environment = (name: string) => string | undefined;

const PLACEHOLDER = /\$\{([^{}]*)\}/g;
const VARIABLE_PREFIX = 'ENV_';

/** A placeholder stands for a tag, or else, if its name is `ENV_X`, for the environment variable X. */
export function expandTemplate(template: string, tags: Tags, environment: Environment): string {
  return template.replace(PLACEHOLDER, (_, name: string) => {
    const tag = tags.get(name);
    if (tag !== undefined || !name.startsWith(VARIABLE_PREFIX)) return tag ?? '';
    return environment(name.slice(VARIABLE_PREFIX.length)) ?? '';
  });
}
