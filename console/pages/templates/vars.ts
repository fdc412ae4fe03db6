import { formatDuration } from '../../../pipeline/model/duration.js';
import type { TaskVar } from '../../api/tasks.js';

const STAND_INS = new Map([
  ['string', 'text'],
  ['int', '1'],
  ['float', '1'],
  ['bool', 'true'],
  ['duration', '1m'],
  ['regex', '.'],
  ['lambda', 'TRUE'],
  ['list', 'text'],
  ['star', '*'],
]);

/** Text that does not fit the type is passed on, for the server to refuse by name. */
function parsed(type: string, text: string): unknown {
  switch (type) {
    case 'int':
    case 'float':
      return Number.isFinite(Number(text)) ? Number(text) : text;
    case 'bool':
      return /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : text;
    case 'list':
      return text.split(',').map((item) => varOf(item.trim() === '*' ? 'star' : 'string', item.trim()));
    default:
      return text;
  }
}

export const varOf = (type: string, text: string): TaskVar => ({ type, value: parsed(type, text) });

/** Values for the vars that have none, so that a template can be linted. */
export function standIns(script: string): { vars: object } {
  const declared = [...script.matchAll(/\bvar\s+([\p{L}\d_]+)\s+(\w+)/gu)];
  const vars = declared.flatMap(([, name, type = '']) => {
    const text = STAND_INS.get(type);
    return text ? [[name, varOf(type, text)]] : [];
  });
  return { vars: Object.fromEntries(vars) };
}

export const isRequired = ({ value }: TaskVar): boolean => value === null || value === undefined;

export const formatVar = ({ type, value }: TaskVar): string =>
  type === 'duration' && typeof value === 'number' ? formatDuration(value) : JSON.stringify(value);

export function describeVar(declared: TaskVar): string {
  const { type, description } = declared;
  const shown = formatVar(declared);
  const kind = type === 'list' ? 'list, with commas' : type;
  return `${description ? `${description} ` : ''}(${kind}${isRequired(declared) ? '' : `; ${shown} by default`})`;
}
