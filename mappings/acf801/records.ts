import { constant, date, number, record, text, type FieldRule, type RecordType } from '#sdk/format';
import { fieldsOf, slotsOf } from '../shared/federal/elements.js';
import { CHILD, FAMILY, isLevel, LEVELS, SETTING, type Level } from './elements.js';

export const SLOTS = { family: slotsOf(FAMILY), child: slotsOf(CHILD), setting: slotsOf(SETTING) };

const noDollarSign: FieldRule = { pattern: '[^$]*', called: 'text without a $, which ends a record' };

const summary = record(
  'summary',
  [
    constant('RECORD-TYPE', 'M'),
    date('PERIOD', 'yyyyMM', { required: true }),
    number('FAMILIES', '9(7)', { required: true, description: 'Families receiving subsidized child care' }),
    number('SECOND-COUNT', '9(7)'),
    text('CONTACT', 240, { personal: true, rules: [noDollarSign], description: '#name#phone#fax#email' }),
  ],
  { role: 'header', repeats: true, optional: true, trimmed: true, shortest: 21 },
);

function caseRecord<Name extends Level>(name: Name): RecordType<Name, Record<string, string>> {
  const { letter, elements, length } = LEVELS[name];
  return {
    name,
    role: 'detail',
    items: [constant('RECORD-TYPE', letter), ...fieldsOf(elements)],
    shortest: length,
  };
}

const footnote = record(
  'footnote',
  [
    text('ELEMENT', 2, { required: true, description: 'The element that it explains' }),
    text('FOOTNOTE-TEXT', 2_000, { personal: true, rules: [noDollarSign] }),
  ],
  { trimmed: true },
);

export const RECORDS = [
  summary,
  caseRecord('family'),
  caseRecord('child'),
  caseRecord('setting'),
  footnote,
] as const;

export function describeLength(type: string, found: number, expected: number): string {
  if (!isLevel(type)) return `the ${type} record has the wrong format: it cannot be ${found} positions long`;
  const { title, letter } = LEVELS[type];
  return `${title} Format Wrong: expected ${expected} positions, beginning with ${letter}, and found ${found}`;
}
