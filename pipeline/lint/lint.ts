import { type CompileOptions, compileScript, compileTemplate } from '../graph/compile.js';
import type { Graph } from '../graph/graph.js';
import { ScriptError } from '../text/script-error.js';
import { parseScript } from '../tick/parser.js';
import { withAssumedFunctions } from './assumed-functions.js';
import { shapesOf } from './effects.js';
import type { Rule } from './rule.js';
import { RULES } from './rules/list.js';
import { UNKNOWN } from './shape.js';

export interface Finding {
  readonly severity: Rule['severity'];
  /** `script` for what keeps the script from compiling. */
  readonly rule: string;
  readonly line: number;
  readonly column: number;
  readonly message: string;
  /** Empty if the message says all there is. */
  readonly fix: string;
}

export interface LintOptions extends CompileOptions {
  /** The catalog is not a server's, so an `@function()` that it lacks is no error. */
  readonly assumesFunctions?: boolean;
}

const IGNORING = /\/\/\s*lint-ignore:?\s+(.*)/;

/** What is wrong with a script, in its order. Given no vars, one that needs some is checked as a template. */
export function lint(source: string, options: LintOptions): Finding[] {
  const lines = source.split(/\r\n|\n|\r/);
  let graph: Graph;
  try {
    graph = compile(source, options);
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    const finding = errorFinding(error, lines);
    return [{ ...finding, fix: strayReferenceAdvice(finding, lines, options) ?? finding.fix }];
  }
  // A lambda in a var is met once for each use.
  const distinct = new Map(applyRules(graph).map((finding) => [JSON.stringify(finding), finding]));
  return [...distinct.values()]
    .filter((finding) => !isIgnored(finding, lines))
    .sort((a, b) => a.line - b.line || a.column - b.column);
}

function compile(source: string, options: LintOptions): Graph {
  const { catalog: given, clock, vars, assumesFunctions } = options;
  const program = parseScript(source, given.limits);
  const isTemplate = !vars?.size && program.statements.some(({ kind }) => kind === 'typedVar');
  const errors: ScriptError[] = [];
  for (const catalog of assumesFunctions ? withAssumedFunctions(given, program) : [given]) {
    try {
      if (isTemplate) return compileTemplate(source, { catalog, clock }).graph;
      return compileScript(source, { ...options, catalog });
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      errors.push(error);
    }
  }
  // The guess that got furthest is the likeliest.
  throw errors.sort((a, b) => b.line - a.line || b.column - a.column)[0];
}

/** The compiler's advice follows a semicolon. */
function errorFinding({ reason, line, column }: ScriptError, lines: readonly string[]): Finding {
  const [, message = reason, fix = ''] = /^(.+?); (.+)$/s.exec(reason) ?? [];
  const isMismatch = /^cannot (compare|apply) .*string/.test(message);
  const advice = fix || (isMismatch ? quotingAdvice([...(lines[line - 1] ?? '')], column) : '');
  return { severity: 'error', rule: 'script', line, column, message, fix: advice };
}

/** Double quotes outside a lambda were meant as a string if one is taken in their place, and else as a condition. */
function strayReferenceAdvice(
  { message, line, column }: Finding,
  lines: readonly string[],
  options: LintOptions,
): string | undefined {
  if (!message.startsWith('double quotes name')) return undefined;
  const characters = [...(lines[line - 1] ?? '')];
  const [, name, rest] = /^"([^"'\\]*)"(.*)/.exec(characters.slice(column - 1).join('')) ?? [];
  if (name === undefined || !/^\s*([,)\]]|$)/.test(rest ?? '')) return undefined;
  const mended = `${characters.slice(0, column - 1).join('')}'${name}'${rest}`;
  try {
    compile(lines.with(line - 1, mended).join('\n'), options);
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    if (error.line === line && error.column === column) return `write lambda: "${name}"`;
  }
  return `write '${name}'`;
}

/** A string beside an operator that takes none was most likely meant to name a field. */
function quotingAdvice(characters: readonly string[], operatorColumn: number): string {
  const before = /'([^']+)'\s*$/.exec(characters.slice(0, operatorColumn - 1).join(''));
  const after = /^[^\s']+\s*'([^']+)'/.exec(characters.slice(operatorColumn - 1).join(''));
  const name = (before ?? after)?.[1];
  return name ? `single quotes make a string; write "${name}" to read a field` : '';
}

function applyRules(graph: Graph): Finding[] {
  const shapes = shapesOf(graph);
  return graph.nodes.flatMap((node) => {
    const inputs = node.parents.map((parent) => shapes.get(parent) ?? UNKNOWN);
    const subject = { node, graph, inputs, input: inputs[0] ?? UNKNOWN };
    return RULES.flatMap(({ name: rule, severity, check }) =>
      check(subject).map(({ at: { line, column }, ...words }) => ({
        severity,
        rule,
        line,
        column,
        ...words,
      })),
    );
  });
}

/** `// lint-ignore RULE` holds for its own line or, where it stands alone, for the next. */
function isIgnored({ severity, rule, line }: Finding, lines: readonly string[]): boolean {
  const [above = '', own = ''] = [lines[line - 2], lines[line - 1]];
  const comments = above.trimStart().startsWith('//') ? [above, own] : [own];
  const ignored = comments.flatMap((text) => IGNORING.exec(text)?.[1]?.split(/[\s,]+/) ?? []);
  return severity === 'warning' && ignored.includes(rule);
}
