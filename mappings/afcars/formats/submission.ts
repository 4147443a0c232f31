import {
  constant,
  defineFormat,
  number,
  record,
  text,
  type Control,
  type RecordType,
  type Values,
} from '#sdk/format';
import { toItems, twoDigits, type Element } from '../../shared/federal/elements.js';
import { isDay, isMonth } from '../../shared/federal/ranges.js';
import { AfcarsChecker } from '../rules/checker.js';
import {
  ADOPTION,
  AGE_GROUPS,
  AGGREGATE,
  FIXED_LENGTH,
  FOOTNOTE,
  FOSTER_CARE,
  PERIOD_FIELD,
  recordLength,
} from '../rules/elements.js';
import { ageGroup, OVER_18 } from '../rules/period.js';
import {
  describeLength,
  FOOTNOTE_HEADER,
  identifyBySection,
  SECTIONS,
  SUMMARY_LENGTH,
} from '../rules/sections.js';
import { sampleRecords } from '../samples.js';

const COUNT_FIELD = 'E01-RECORDS';

const ageField = ({ number, field }: (typeof AGE_GROUPS)[number]): string => `E${twoDigits(number)}-${field}`;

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
  return { name, items: toItems(elements), role: 'detail', ...ofLength(recordLength(elements)) };
}

const footnote = detail('footnote', FOOTNOTE);

const RECORDS = [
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

/** Twenty control totals ask for the age group of each child in turn, so the last answer is cached. */
function ageGroupBy(
  birthField: string,
  isValid: (birth: string) => boolean,
): (child: Values) => number | undefined {
  let last: Values | undefined;
  let group: number | undefined;
  return (child) => {
    if (child !== last) {
      const birth = String(child[birthField]);
      const period = String(child[PERIOD_FIELD]);
      group = isValid(birth) && isMonth(period) ? ageGroup(birth, period) : undefined;
      last = child;
    }
    return group;
  };
}

function summaryControls(
  type: string,
  title: string,
  findAgeGroup: (child: Values) => number | undefined,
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
      share: (child) => (findAgeGroup(child) === group.age ? 1n : 0n),
      describe: (stated, computed) =>
        `Inconsistent Summary File: Age ${label} (${title} summary: ${stated}, detail file: ${computed})`,
    };
  });
  return [total, ...ages];
}

const CONTROLS = [
  ...summaryControls(
    'fosterCare',
    'Foster Care',
    ageGroupBy('E06-BIRTH', (birth) => birth.length === 8 && isDay(birth)),
  ),
  ...summaryControls('adoption', 'Adoption', ageGroupBy('E05-BIRTH', isMonth)),
];

export const afcars = defineFormat({
  id: 'afcars',
  title: "Foster care and adoption report to the Children's Bureau (AFCARS)",
  source: 'Technical Bulletin #2: AFCARS Data File Format (April 2002)',
  provenance: 'published',
  assumptions: [
    'This is the flat file of the 1993 rule. Current AFCARS submissions are XML, which is not supported.',
    "The bulletin's record lengths rule over the older ones in appendix C to 45 CFR 1355.",
    'An age is the report year less the birth year, and one less when the birth month is after the report month. A negative age counts as under 1. A missing or impossible birth date counts in the total and in no age group.',
    'A short line is a record-length error and is never padded. Blanks after a record are allowed, but not after the first delimiter.',
    'The aggregate delimiter (#) stands only before an aggregate record, although table 1 of the bulletin lists it without one.',
    'Codes come from the value labels of the AFCARS research data set, and checks from appendix E to 45 CFR 1355.',
    'Every element is text, so that a value that is out of range is reported and still sent.',
  ],
  encoding: 'ascii',
  framing: 'crlf',
  fixedLength: FIXED_LENGTH,
  refusesEbcdic: 'an AFCARS file must be in ASCII: EBCDIC files will not be processed',
  datasetName: 'VVG1YY9.PAFC.{mode}.{state}.{period}.{submission}{yyMMdd}.T{HHmm}',
  records: RECORDS,
  controls: CONTROLS,
  identify: identifyBySection,
  describeLength,
  checker: (context) => new AfcarsChecker(context),
  sample: sampleRecords,
});
