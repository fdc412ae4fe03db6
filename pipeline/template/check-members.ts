import { noSuchMember } from './members.js';
import type { Action, Expression, ParsedTemplate } from './syntax.js';
import { TemplateError } from './template-error.js';

/** Looks only at what every rendering reads. A slip in a branch leaves a template that mostly works. */
export function checkMembers({ main, source }: ParsedTemplate, members: readonly string[]): void {
  for (const node of main) {
    if (node.kind === 'text') continue;
    const unknown = membersRead(firstEvaluated(node)).find((name) => !members.includes(name));
    if (unknown !== undefined) throw new TemplateError(noSuchMember(unknown, members), source, node.offset);
  }
}

function firstEvaluated(action: Action): Expression | undefined {
  if (action.kind === 'choice') return action.branches[0]?.condition;
  return 'pipeline' in action ? action.pipeline : undefined;
}

function membersRead(expression: Expression | undefined): string[] {
  switch (expression?.kind) {
    case 'pipeline':
      return expression.commands.flatMap(membersRead);
    case 'call': {
      const { args, function: called } = expression;
      return (called.stopsAt === undefined ? args : args.slice(0, 1)).flatMap(membersRead);
    }
    case 'members': {
      const { receiver, names, args } = expression;
      return [
        ...(receiver.kind === 'dot' ? names.slice(0, 1) : membersRead(receiver)),
        ...args.flatMap(membersRead),
      ];
    }
    default:
      return [];
  }
}
