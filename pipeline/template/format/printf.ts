import { PointError } from '../../errors.js';
import { append, MAX_TEXT_BYTES, TextTooLong } from '../limits.js';
import { describe, typeOf } from '../type-names.js';
import { type TemplateValue, wholeNumberOf } from '../values.js';
import { type Directive, formatValue, typedForm } from './verbs.js';

/** `%[flags][width][.precision][[argument]]verb`. The verb is empty if the format ends first. */
const DIRECTIVE = /%([-+# 0]*)(\d+|\*)?(?:\.(\d+|\*|))?(?:\[(\d+)\])?(.?)/gsu;

/** Go's `Sprintf`, where misuse is no error but shows in the text. */
export function printf(format: TemplateValue, args: readonly TemplateValue[]): string {
  if (typeof format !== 'string') {
    throw new PointError(`the format of printf is a string, not ${describe(format)}`);
  }
  const printer = new Printer(args);
  let position = 0;
  for (const match of format.matchAll(DIRECTIVE)) {
    printer.write(format.slice(position, match.index));
    printer.writeDirective(match);
    position = match.index + match[0].length;
  }
  printer.write(format.slice(position));
  return printer.finish();
}

class Printer {
  private text = '';
  private next = 0;
  private isReordered = false;

  constructor(private readonly args: readonly TemplateValue[]) {}

  write(text: string): void {
    this.text = append(this.text, text);
  }

  writeDirective([, flags = '', widthText, precisionText, argument, verb = '']: RegExpExecArray): void {
    const width = this.size(widthText, 'BADWIDTH') ?? 0;
    const precision = this.size(precisionText, 'BADPREC');
    const directive: Directive = {
      verb,
      flags: width < 0 ? `${flags}-` : flags,
      width: Math.abs(width),
      precision: precision !== undefined && precision >= 0 ? precision : undefined,
    };
    this.write(this.format(directive, argument));
  }

  finish(): string {
    if (this.isReordered || this.next >= this.args.length) return this.text;
    for (const [index, arg] of this.args.slice(this.next).entries()) {
      this.write((index === 0 ? '%!(EXTRA ' : ', ') + typedForm(arg));
    }
    return `${this.text})`;
  }

  private format(directive: Directive, argument: string | undefined): string {
    const { verb } = directive;
    if (verb === '') return '%!(NOVERB)';
    if (verb === '%') return '%';
    if (argument !== undefined) {
      this.isReordered = true;
      const index = Number(argument) - 1;
      if (index < 0 || index >= this.args.length) return `%!${verb}(BADINDEX)`;
      this.next = index;
    }
    if (this.next >= this.args.length) return `%!${verb}(MISSING)`;
    const value = this.args[this.next++];
    return verb === 'T'
      ? formatValue(typeOf(value).go, { ...directive, verb: 's' })
      : formatValue(value, directive);
  }

  /** A width or a precision; `*` takes it from the arguments. */
  private size(text: string | undefined, complaint: string): number | undefined {
    if (text === undefined) return undefined;
    const size = Number(text === '*' ? wholeNumberOf(this.args[this.next++]) : text);
    if (Math.abs(size) > MAX_TEXT_BYTES) throw new TextTooLong();
    if (!Number.isNaN(size)) return size;
    this.write(`%!(${complaint})`);
    return undefined;
  }
}
