import type { Measurement } from '../../api/insight.js';

const EXAMPLE: Measurement = {
  db: 'telegraf',
  rp: 'autogen',
  name: 'cpu',
  series: 0,
  tags: [],
  fields: [{ name: 'usage_user', types: ['float'] }],
};

const quoted = (text: string, quote: string): string => quote + text.replaceAll(quote, `\\${quote}`) + quote;

/** A threshold on the measurement's first number. */
export function starterScript({ db, rp, name, fields }: Measurement = EXAMPLE): string {
  const field = fields.find(({ types }) => types.includes('float') || types.includes('int'));
  return `dbrp ${quoted(db, '"')}.${quoted(rp, '"')}

stream
    |from()
        .measurement(${quoted(name, "'")})
        .groupBy(*)
    |alert()
        .crit(lambda: ${quoted(field?.name ?? 'value', '"')} > 90)
        .stateChangesOnly()
        .topic('alerts')
`;
}
