import {
  constant,
  date,
  defineFormat,
  number,
  record,
  text,
  type FieldRule,
  type RecordType,
} from '#sdk/format';
import { toItems } from '../../shared/federal/elements.js';
import { Acf801Checker } from '../rules/checker.js';
import { isLevel, LEVELS, type Level } from '../rules/elements.js';
import { sampleRecords } from '../samples.js';
import { delimiting, identifyRecord } from './delimiting.js';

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
    items: [constant('RECORD-TYPE', letter), ...toItems(elements)],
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

const RECORDS = [
  summary,
  caseRecord('family'),
  caseRecord('child'),
  caseRecord('setting'),
  footnote,
] as const;

function describeLength(type: string, found: number, expected: number): string {
  if (!isLevel(type)) return `the ${type} record has the wrong format: it cannot be ${found} positions long`;
  const { title, letter } = LEVELS[type];
  return `${title} Format Wrong: expected ${expected} positions, beginning with ${letter}, and found ${found}`;
}

export const acf801 = defineFormat({
  id: 'acf801',
  title: 'Child care case-level report (ACF-801)',
  source: 'Technical Bulletin #3r-v2: ACF-801 Case-Level Data Standards (July 2006)',
  provenance: 'derived',
  assumptions: [
    'The file format bulletin (#4r) is not at hand. Positions are summed from the widths of the 28 elements of 2006; later elements are not supported.',
    'The summary record is M, the period, the number of families, a second count of seven digits, and #name#phone#fax#email.',
    'A $ follows the summary, each family and each footnote, and an & each month, with one to a line. A file is read with or without any of these.',
    'A footnote is the two-digit number of an element and its text, after the families of its month.',
    'A family record has 61 positions in every period. Its size (element 16) is not checked before January 2002.',
    'The dataset name begins VVG1IWI, and the test name ends .Tyyyy.Dmmdd.Thhmm.',
    'A record that fails the format check counts once, and nothing inside it is counted.',
    'Success rates are cut, not rounded, to two decimals.',
    'A family-size conflict counts under element 16 alone, and a co-payment above income under 7 and 9.',
    'Care types 05 to 10 alternate non-relative and relative for in-home, family and group care.',
    'The SSN areas 728-763 and 766-899 are out of range only in periods before July 2011.',
    'Every element is text, so that a value that is out of range is reported and still sent.',
  ],
  encoding: 'ascii',
  framing: 'crlf',
  delimiting,
  datasetName: 'VVG1IWI.PCCIS.NDM.{state}.HUB.{use}{yyyy}.D{MMdd}.T{HHmm}',
  records: RECORDS,
  identify: () => identifyRecord,
  describeLength,
  checker: (context) => new Acf801Checker(context),
  sample: sampleRecords,
});
