import { addMonths, column, formatDate, UsageError, type Issue } from '#sdk/format';
import { defineMapping, rejected, used, type Input } from '#sdk/mapping';
import { fitCell, toColumns, type Row } from '../shared/federal/cells.js';
import { option, type ValuesOfOptions } from '../shared/federal/options.js';
import { isBetween } from '../shared/federal/ranges.js';
import { settingsFrom } from '../shared/federal/settings.js';
import { drawnTable } from '../shared/federal/synthetic.js';
import { acf801 } from './formats/submission.js';
import { Caseload, toRecords, UNDATED } from './rules/caseload.js';
import { ELEMENTS, FIELDS } from './rules/elements.js';
import { monthsProblem } from './rules/month.js';
import { OPTIONS } from './rules/settings.js';
import { drawCases, SAMPLE_STATE } from './samples.js';

const CASE_FIELDS = Object.values(FIELDS).flat();

const contact = option.matching(/^[ -"%-~]{0,59}$/, 'up to 59 ASCII characters, without # or $');
const countByMonth = option.listOf(option.count);
const FOOTNOTE_TEXT = /^(?=.*[A-Za-z]{2})[ -#%-~]{1,1999}$/;

const SUMMARY_OPTIONS = {
  contactName: contact,
  contactPhone: contact,
  contactFax: contact,
  contactEmail: contact,
  /** For a sample: how many families the state served, in each month of the file. */
  familiesServed: countByMonth,
  secondCount: countByMonth,
};

export const acf801Submission = defineMapping({
  id: 'acf801-submission',
  title: 'An ACF-801 submission from an extract with one row for each child care setting',
  inputs: {
    cases: {
      columns: {
        ...toColumns(CASE_FIELDS, [2, 3, 17]),
        child: column.text({
          optional: true,
          headings: ['Child ID', 'Child Number'],
          description: 'Tells the children of a family apart. It is not sent.',
        }),
      },
    },
    footnotes: {
      optional: true,
      columns: {
        element: column.text({ required: true, headings: ['Data Element', 'Element Number'] }),
        text: column.text({ required: true, headings: ['Footnote', 'Footnote Text'] }),
        period: column.text({
          optional: true,
          headings: ['Report Period'],
          description: 'Blank for every month.',
        }),
      },
    },
  },
  outputs: { submission: { format: acf801 } },
  settings: settingsFrom({ ...OPTIONS, ...SUMMARY_OPTIONS }),
  onError: 'always-hold',

  run({ inputs, outputs: { submission }, settings, now, spill, remark }) {
    if (settings.sample && !settings.familiesServed)
      throw new UsageError('setting familiesServed: a sample must state how many families were served');
    const caseload = new Caseload(spill(), spill(), spill());
    inputs.cases.each((row, at) => caseload.add(row, at));
    const months = [...caseload.months.keys()].filter((month) => month !== UNDATED).sort();
    const footnotes = readFootnotes(inputs.footnotes, months);

    const [undated] = caseload.familiesIn(UNDATED);
    const problem = placingProblem(months, undated?.row);
    if (problem) return remark({ severity: 'error', code: 'months', message: problem });
    for (const warning of months.flatMap((month) => checkNearRun(month, now))) remark(warning);

    for (const month of months) {
      const count = (caseload.months.get(month) ?? 0) + (caseload.months.get(UNDATED) ?? 0);
      submission.write({ _record: 'summary', ...summaryValues(month, months, count, settings) });
      for (const group of [month, UNDATED])
        for (const family of caseload.familiesIn(group)) submission.write(...toRecords(family));
      for (const { period, ...footnote } of footnotes)
        if (period === '' || period === month) submission.write({ _record: 'footnote', ...footnote });
    }
  },

  demo: {
    settings: { state: SAMPLE_STATE.postal, test: 'true', contactName: 'Child Care Data Office' },
    files: (random, now) => ({
      cases: {
        name: 'child-care-cases.csv',
        text: drawnTable(CASE_FIELDS, drawCases(random, addMonths(now, -2), 250)),
      },
    }),
  },
});

/** A family without a month is a data quality error in a file of one month, and has no place in a quarter. */
function placingProblem(months: readonly string[], undatedRow: number | undefined): string | undefined {
  if (months.length === 0) return 'no usable row has a report month (YYYYMM) in element 01';
  if (months.length > 1 && undatedRow)
    return `row ${undatedRow} has no report month (YYYYMM) in element 01, so it belongs to no month of the quarter`;
  return monthsProblem(months);
}

const MOST_MONTHS_BACK = 24;

/** A month that is still to come or long past is likely a slip in the year, or an old extract. */
function checkNearRun(month: string, now: string): Issue[] {
  const earliest = formatDate(addMonths(now, -MOST_MONTHS_BACK), 'yyyyMM');
  if (month >= earliest && month <= formatDate(now, 'yyyyMM')) return [];
  const message = `the report month ${month} is after this run, or more than ${MOST_MONTHS_BACK} months before it`;
  return [{ severity: 'warning', code: 'date-far-from-run', message }];
}

function summaryValues(
  month: string,
  months: readonly string[],
  families: number,
  settings: ValuesOfOptions<typeof SUMMARY_OPTIONS>,
): { PERIOD: string; FAMILIES: bigint; 'SECOND-COUNT': bigint; CONTACT: string } {
  const stated = (key: 'familiesServed' | 'secondCount'): number | undefined => {
    if (settings[key] && settings[key].length !== months.length)
      throw new UsageError(`setting ${key}: expected a number for each month of ${months.join(', ')}`);
    return settings[key]?.[months.indexOf(month)];
  };
  const { contactName, contactPhone, contactFax, contactEmail } = settings;
  return {
    PERIOD: month,
    FAMILIES: BigInt(stated('familiesServed') ?? families),
    'SECOND-COUNT': BigInt(stated('secondCount') ?? 0),
    CONTACT: ['', contactName, contactPhone, contactFax, contactEmail].join('#'),
  };
}

interface Footnote {
  readonly period: string;
  readonly ELEMENT: string;
  readonly 'FOOTNOTE-TEXT': string;
}

function readFootnotes(input: Input<Row>, months: readonly string[]): Footnote[] {
  const footnotes: Footnote[] = [];
  input.each(({ element = '', text = '', period: given = '' }) => {
    const period = fitCell(given, 'month', 6);
    if (!isBetween(element, 0, ELEMENTS.length))
      return rejected(
        'out-of-range',
        'element',
        `expected the number of an element, up to ${ELEMENTS.length}`,
      );
    if (!FOOTNOTE_TEXT.test(text))
      return rejected(
        'footnote',
        'text',
        'expected up to 1,999 ASCII characters on one line, with a word and without a $',
      );
    if (period !== '' && !months.includes(period))
      return rejected('period', 'period', 'expected a month that the cases have');
    // A blank keeps a text that begins with a digit from running into the element's number.
    footnotes.push({
      period,
      ELEMENT: fitCell(element, 'digits', 2),
      'FOOTNOTE-TEXT': text.replace(/^\d/, ' $&'),
    });
    return used;
  });
  return footnotes;
}
