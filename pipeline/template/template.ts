import { CEILINGS, DEFAULT_LIMITS, type Limits } from '../limits.js';
import { checkMembers } from './check-members.js';
import { HtmlOutput } from './html/html-output.js';
import { type Output, PLAIN_OUTPUT } from './output.js';
import { parseTemplate } from './parse/parser.js';
import { Renderer } from './renderer.js';
import type { ParsedTemplate } from './syntax.js';
import type { TemplateValue } from './values.js';

export { TemplateError } from './template-error.js';

/** For a template that comes without a server's settings, and may have passed them before. */
const UNSET_LIMITS: Limits = {
  ...DEFAULT_LIMITS,
  nesting: CEILINGS.nesting,
  scriptSize: CEILINGS.scriptSize,
};

/** A template in Go's language. Parsing throws a `TemplateError`, rendering a `PointError`. */
export class Template {
  /** Whether it has no actions, and so gives the same text for any data. */
  readonly isConstant: boolean;

  private constructor(
    private readonly parsed: ParsedTemplate,
    private readonly createOutput: () => Output,
    private readonly limits: Limits,
  ) {
    this.isConstant = parsed.main.every((node) => node.kind === 'text');
  }

  static text(source: string, limits = UNSET_LIMITS): Template {
    return new Template(parseTemplate(source, limits), () => PLAIN_OUTPUT, limits);
  }

  /** Each printed value is escaped to suit its place in the markup. */
  static html(source: string, limits = UNSET_LIMITS): Template {
    return new Template(parseTemplate(source, limits), () => new HtmlOutput(), limits);
  }

  /** Throws a `TemplateError` if it would fail on every record that has just these members. */
  checkMembers(members: readonly string[]): void {
    checkMembers(this.parsed, members);
  }

  render(data: TemplateValue): string {
    return new Renderer(this.parsed, this.createOutput(), this.limits).render(data);
  }
}
