import { t, type ValuesOf } from '../graph/params.js';

export const DEFAULT_ID = '{{ .Name }}:{{ .Group }}';
export const DEFAULT_MESSAGE = '{{ .ID }} is {{ .Level }}';
const LONGEST_HISTORY = 10_000;
const ID_MEMBERS = ['Name', 'TaskName', 'Group', 'Tags', 'ServerInfo'];
const MESSAGE_MEMBERS = [...ID_MEMBERS, 'ID', 'Fields', 'Level', 'Time', 'Duration'];
const DETAILS_MEMBERS = [...MESSAGE_MEMBERS, 'Message'];

const condition = (level: string) => t.condition(`The condition for ${level}.`).optional();
const reset = (level: string) => t.condition(`Must hold before the level may fall from ${level}.`).optional();
const added = (what: string) => t.string(`Adds ${what} to what flows on.`).default('');

export const alertProps = {
  info: condition('INFO'),
  warn: condition('WARNING'),
  crit: condition('CRITICAL'),
  infoReset: reset('INFO'),
  warnReset: reset('WARNING'),
  critReset: reset('CRITICAL'),
  id: t.template('Names the alert in topics and to receivers.', 'text', ID_MEMBERS).default(DEFAULT_ID),
  message: t.template('The short text.', 'text', MESSAGE_MEMBERS).default(DEFAULT_MESSAGE),
  details: t.template('The long text, as HTML.', 'html', DETAILS_MEMBERS).default('{{ json . }}'),
  stateChangesOnly: t
    .tuple('Sends an event only when the level changes or, given an interval, that long after the last.', {
      interval: t.span('').default(0),
    })
    .optional(),
  noRecoveries: t.flag('Sends no event for a return to OK.'),
  all: t.flag('Gives a batch the lowest level of its points instead of the highest.'),
  flapping: t
    .tuple(
      'Holds events back from when the share of level changes is above `high` until it is below `low`.',
      {
        low: t.float(''),
        high: t.float(''),
      },
    )
    .check(({ low, high }) => (low > 1 || high > 1 ? 'takes shares, which are at most 1.0' : undefined))
    .optional(),
  history: t
    .count('How many levels `flapping` looks at.', Number.NEGATIVE_INFINITY)
    .check((length) => (length > LONGEST_HISTORY ? `must be at most ${LONGEST_HISTORY}` : undefined))
    .default(21),
  topic: t.string('A topic that also gets the events.').default(''),
  category: t.string('The name by which other alerts inhibit this one.').default(''),
  inhibit: t
    .tuple('While a group is above OK, silences the alerts of a category that agree with it in these tags.', {
      category: t.string(''),
      tags: t.string('').many(),
    })
    .repeatable(),
  levelTag: added('the level as this tag'),
  idTag: added('the id as this tag'),
  levelField: added('the level as this field'),
  idField: added('the id as this field'),
  messageField: added('the message as this field'),
  durationField: added('the nanoseconds since the alert left OK as this field'),
};

export type AlertSettings = ValuesOf<typeof alertProps>;
