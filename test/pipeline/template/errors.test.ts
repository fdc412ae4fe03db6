import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { messageOf, PointError } from '../../../pipeline/errors.js';
import { Template, TemplateError } from '../../../pipeline/template/template.js';
import { html, text } from './sample.js';

function outcomeOf(work: () => unknown): unknown {
  try {
    return work();
  } catch (error) {
    return error;
  }
}

describe('parsing', () => {
  it.each([
    ['a\né {{ prinft 1 }}', 'template line 2, column 6: unknown function prinft; did you mean printf?'],
    ['{{ Level }}', 'unknown function Level; did you mean .Level?'],
    ['{{ constructor }}', 'unknown function constructor'],
    ['{{ .Name ', 'column 1: this {{ has no closing }}'],
    ['{{ .Name }', 'unexpected "}"'],
    ['{{ }}', 'expected a value, found }}'],
    ['{{ (1 }}', 'expected ), found }}'],
    ['{{ "a }}', 'this " has no closing "'],
    ['{{/* a', 'this comment has no closing */}}'],
    ['{{ if 1 }}a', 'column 4: this if has no {{ end }}'],
    ['{{ end }}', 'this end has no if, with or range before it'],
    ['{{ if 1 }}{{ else }}{{ else }}{{ end }}', 'expected end, found else'],
    ['{{ break }}', 'break is outside of any range'],
    ['{{ if $host := 1 }}{{ end }}{{ $host }}', 'unknown variable $host'],
    ['{{ $host := 1 }}{{ $hots = 2 }}', 'did you mean $host?'],
    ['{{ $a, $b := .Tags }}', 'only range can set two variables'],
    ['{{ .Tags.my-key }}', 'index .Tags "my-key"'],
    ['{{ len(.Tags) }}', 'arguments follow after spaces'],
    ["{{ eq .Level 'OK' }}", 'strings take double quotes'],
    ['{{ "\\q" }}', 'has a bad escape'],
    ['{{ 9223372036854775808 }}', 'is no number, or too large'],
    ['{{ 1 | not 2 }}', 'not takes 1 argument, not 2'],
    ['{{ eq 1 }}', 'eq takes at least 2 arguments, not 1'],
    ['{{ 1 2 }}', '1 is no function'],
    ['{{ define "row" }}a{{ end }}{{ template "rows" }}', 'is not defined; did you mean "row"?'],
    ['{{ define "a" }}1{{ end }}{{ define "a" }}2{{ end }}', 'template "a" is defined twice'],
  ])('refuses %j', (source, message) => {
    const error = outcomeOf(() => Template.text(source));
    expect(error).toBeInstanceOf(TemplateError);
    expect(messageOf(error)).toContain(message);
  });

  it('bounds nesting, but not a chain of else if', () => {
    expect(() => Template.text(`{{ ${'('.repeat(20_000)} }}`)).toThrow('nested more than 200 deep');
    expect(() => Template.text('{{ if 1 }}'.repeat(20_000))).toThrow('nested more than 200 deep');
    expect(text(`{{ if 0 }}${'{{ else if 0 }}'.repeat(1000)}{{ else }}a{{ end }}`)).toBe('a');
  });
});

describe('rendering', () => {
  const nested = `${'('.repeat(98)}1${')'.repeat(98)}`;

  it.each([
    ['a {{ .Levle }}', 'template line 1, column 6: there is no .Levle; did you mean .Level?'],
    ['{{ .toString }}', 'there is no .toString; there are .Name .Tags'],
    ['{{ .Time.Fromat "" }}', 'a time has no .Fromat; did you mean .Format?'],
    ['{{ .Time.Format }}', '.Format takes 1 argument, not 0'],
    ['{{ .Time.Add "1h" }}', 'must be a duration or whole nanoseconds, not a string'],
    ['{{ .Time.In "Mars/Olympus" }}', 'unknown time zone "Mars/Olympus"'],
    ['{{ .Name 1 }}', '.Name is no method'],
    ['{{ gt .Fields.gone 1 }}', 'cannot compare an absent value with an int'],
    ['{{ eq .Level 3 }}', 'cannot compare a string with an int'],
    ['{{ index .List 4 }}', 'position 4 is out of range'],
    ['{{ slice .Name 2 1 }}', 'cannot start at 2 and end at 1'],
    ['{{ len 1.5 }}', 'a float has no length'],
    ['{{ range .Name }}{{ end }}', 'range needs a list, a map or an int, not a string'],
    ['{{ $t := .Time }}{{ range 2000 }}{{ $t = $t.Add 9e18 }}{{ end }}', 'outside the years 1 to 9999'],
    [`{{ define "a" }}{{ ${nested} }}{{ template "a" }}{{ end }}{{ template "a" }}`, 'more than 500 deep'],
    ['{{ range 9999999999 }}{{ end }}', 'more than 1000000 steps'],
    ['{{ $s := printf "%999999s" "" }}{{ range 99 }}{{ $n := len $s }}{{ end }}', 'more than 1000000 steps'],
    ['{{ range 200000 }}0123456789{{ end }}', 'longer than 1048576 bytes'],
    ['{{ range 60000 }}éééééééééé{{ end }}', 'longer than 1048576 bytes'],
    ['{{ printf "%9999999999d" 1 }}', 'longer than 1048576 bytes'],
    ['{{ printf "%.9999999999f" 1.0 }}', 'longer than 1048576 bytes'],
    ['{{ $s := "a" }}{{ range 64 }}{{ $s = print $s $s }}{{ end }}', 'longer than 1048576 bytes'],
  ])('fails on %j', (source, message) => {
    const error = outcomeOf(() => text(source));
    expect(error).toBeInstanceOf(PointError);
    expect(messageOf(error)).toContain(message);
  });

  it("refuses a value inside a script's backquotes", () => {
    expect(messageOf(outcomeOf(() => html('<script>`{{ .Name }}`</script>')))).toContain('backquotes');
  });
});

it('gives text, a TemplateError or a PointError for any mutated template', () => {
  const seeds = [
    '{{ range $k, $v := .Fields }}{{ if eq $k "v" }}{{ printf "%+08.2f %[1]v" $v }}{{ else }}{{ continue }}{{ end }}{{ end }}',
    '{{ define "t" }}{{ (.Add 1e9).Format "Jan _2 15:04:05.000 MST" }}{{ end }}{{ template "t" .Time -}} {{/* c */}}',
    '<a href="/{{ .Name }}?q={{ slice .Fields.note 1 9 | urlquery }}" style="a: url({{ index .List 0 }})" b={{ 1 }}>',
    '<script>a = /[/]/; /* b */ f({{ json . }}, "{{ js "\\u00e9" \'a\' }}")</script><!-- {{ .Duration.Round 7 }} -->',
  ];
  const pieces = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 2 }),
    fc.constantFrom(
      ...'{}()|$.,"\'`\\%*-<>=/ \n09',
      '',
      '{{',
      '}}',
      '{{ end }}',
      '{{ . }}',
      ' nil ',
      ' .Time ',
      ' $ ',
    ),
  );
  const edits = fc.array(fc.tuple(fc.nat(120), fc.nat(3), pieces), { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.constantFrom(...seeds), edits, (seed, changes) => {
    let source = seed;
    for (const [at, removed, piece] of changes)
      source = source.slice(0, at) + piece + source.slice(at + removed);
    const parsed = outcomeOf(() => Template.text(source));
    if (parsed instanceof TemplateError) return;
    for (const render of [text, html]) {
      const outcome = outcomeOf(() => render(source));
      if (typeof outcome !== 'string') expect(outcome).toBeInstanceOf(PointError);
    }
  });
  fc.assert(property);
});
