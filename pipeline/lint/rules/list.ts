import type { Rule } from '../rule.js';
import { badQuery } from './bad-query.js';
import { droppedField } from './dropped-field.js';
import { joinGrouping } from './join-grouping.js';
import { noCondition } from './no-condition.js';
import { noReceiver } from './no-receiver.js';
import { quotes } from './quotes.js';
import { sharedId } from './shared-id.js';
import { tagAsNumber } from './tag-as-number.js';

export const RULES: readonly Rule[] = [
  badQuery,
  quotes,
  droppedField,
  tagAsNumber,
  joinGrouping,
  sharedId,
  noCondition,
  noReceiver,
];
