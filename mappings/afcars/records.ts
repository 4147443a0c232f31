import { constant, number, record, text, type Control, type RecordType, type Values } from '#sdk/format';
import { fieldsOf, twoDigits, type Element } from '../shared/federal/elements.js';
import { isDay, isMonth } from '../shared/federal/ranges.js';
import { ADOPTION, AGE_GROUPS, AGGREGATE, FOOTNOTE, FOSTER_CARE } from './elements.js';
import { ageGroup, OVER_18 } from './period.js';
import { FOOTNOTE_HEADER, SECTIONS, SUMMARY_LENGTH } from './sections.js';

export const PERIOD_FIELD = 'E02-PERIOD';
const COUNT_FIELD = 'E01-RECORDS';

const ageField = ({ number, field }: (typeof AGE_GROUPS)[number]): string => `E${twoDigits(number)}-${field}`;
const lengthOf = (elements: readonly Element<never>[]): number => elements.at(-1)?.columns[1] ?? 0;

/** The length of the longest record, and so of every record in the fixed form. */
export const FIXED_LENGTH = lengthOf(FOOTNOTE);

/** A record may be followed by blanks, and is never padded. */
const ofLength = (shortest: number): Pick<RecordType, 'shortest' | 'toleratesPadding'> => ({
  shortest,
  toleratesPadding: true,
});

function delimiter<Name extends string>(section: {
  delimiter: Name;
  mark: string;
}): RecordType<Name, object> {
  return record(section.delimiter, [constant('RECORD-TYPE', section.mark)], {
    role: 'marker',
    ...ofLength(1),
  });
}

function summary<Name extends string>(name: Name): RecordType<Name, Record<typeof PERIOD_FIELD, string>> {
  const items = [
    number(COUNT_FIELD, '9(8)', { description: 'Number of records' }),
    text(PERIOD_FIELD, 6, { description: 'Report period ending date' }),
    ...AGE_GROUPS.map((group) => number(ageField(group), '9(8)', { description: `Children ${group.words}` })),
  ];
  return { name, items, role: 'header', optional: true, ...ofLength(SUMMARY_LENGTH) };
}

function detail<Name extends string>(
  name: Name,
  elements: readonly Element<never>[],
): RecordType<Name, Record<string, string>> {
  return { name, items: fieldsOf(elements), role: 'detail', ...ofLength(lengthOf(elements)) };
}

const footnote = detail('footnote', FOOTNOTE);

export const RECORDS = [
  delimiter(SECTIONS[0]),
  summary('fosterCareSummary'),
  detail('fosterCare', FOSTER_CARE),
  delimiter(SECTIONS[1]),
  detail('aggregate', AGGREGATE),
  delimiter(SECTIONS[2]),
  summary('adoptionSummary'),
  detail('adoption', ADOPTION),
  { ...footnote, items: [constant('E01-HEADER', FOOTNOTE_HEADER), ...footnote.items] },
] as const;

/** Twenty controls ask about each child in turn, so the last answer is kept. */
function ageGroupBy(
  birthField: string,
  isValid: (birth: string) => boolean,
): (child: Values) => number | undefined {
  let last: Values | undefined;
  let group: number | undefined;
  return (child) => {
    if (child !== last) {
      const [birth, period] = [String(child[birthField]), String(child[PERIOD_FIELD])];
      group = isValid(birth) && isMonth(period) ? ageGroup(birth, period) : undefined;
      last = child;
    }
    return group;
  };
}

function summaryControls(
  type: string,
  title: string,
  groupOf: (child: Values) => number | undefined,
): Control[] {
  const covers = { record: `${type}Summary`, of: [type] };
  const total: Control = {
    ...covers,
    field: COUNT_FIELD,
    describe: (stated, computed) =>
      `${title} # of Records Not Equal to Summary #. # of Records in summary file: ${stated}. Actual # of records in file: ${computed}`,
  };
  const ages = AGE_GROUPS.map((group): Control => {
    const label = { 0: 'Under 1', [OVER_18]: 'Over 18' }[group.age] ?? group.age;
    return {
      ...covers,
      field: ageField(group),
      share: (child) => (groupOf(child) === group.age ? 1n : 0n),
      describe: (stated, computed) =>
        `Inconsistent Summary File: Age ${label} (${title} summary: ${stated}, detail file: ${computed})`,
    };
  });
  return [total, ...ages];
}

export const CONTROLS = [
  ...summaryControls(
    'fosterCare',
    'Foster Care',
    ageGroupBy('E06-BIRTH', (birth) => birth.length === 8 && isDay(birth)),
  ),
  ...summaryControls('adoption', 'Adoption', ageGroupBy('E05-BIRTH', isMonth)),
];

/** `fosterCareSummary` as `foster care summary`. */
const inWords = (type: string): string => type.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

export function describeLength(type: string, found: number, expected: number): string {
  const name = inWords(type);
  return type === 'fosterCare' || type === 'adoption'
    ? `Incorrect ${name} detailed record length. The file contained ${found} characters, the correct record length for new race format is ${expected} characters for ${name}.`
    : `Incorrect ${name} record length. The file contained ${found} characters, the correct record length is ${expected} characters.`;
}
