import type { AlertEvent } from '../api/alerts.js';
import { LevelMark, Message, Moment, Value } from './marks.js';
import type { Column } from './table.js';

export const EVENT_COLUMNS: readonly Column<AlertEvent>[] = [
  { title: 'Level', kind: 'narrow', cell: ({ level }) => <LevelMark level={level} /> },
  { title: 'Time', kind: 'narrow', cell: ({ time }) => <Moment time={time} /> },
  {
    title: 'Alert',
    kind: 'main',
    cell: ({ id, message }) => (
      <>
        <strong>
          <Value text={id} />
        </strong>
        <Message text={message} />
      </>
    ),
  },
];
