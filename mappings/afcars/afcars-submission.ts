import { UsageError } from '#sdk/format';
import { defineMapping, used, type At, type Input, type Outcome } from '#sdk/mapping';
import { findColumn, fitCell, fitRow, isError, toColumns, type Row } from '../shared/federal/cells.js';
import { listFields, type ElementField } from '../shared/federal/elements.js';
import { settingsFrom } from '../shared/federal/settings.js';
import { drawnTable } from '../shared/federal/synthetic.js';
import { afcars } from './formats/submission.js';
import { OPTIONS } from './rules/checker.js';
import { ADOPTION, AGGREGATE, FOOTNOTE, FOSTER_CARE, PERIOD_FIELD } from './rules/elements.js';
import { EXPECTED_PERIOD, isPeriod, periodBefore, regularWarnings } from './rules/period.js';
import { drawAdoptions, drawFosterCare, SAMPLE_STATE } from './samples.js';

const FIELDS = {
  fosterCare: listFields(FOSTER_CARE),
  aggregate: listFields(AGGREGATE),
  adoption: listFields(ADOPTION),
  footnote: listFields(FOOTNOTE),
};

/** These two columns are the same in the foster care, adoption and aggregate tables. */
const STATE_COLUMN = findColumn(FIELDS.fosterCare, 1);
const PERIOD_COLUMN = findColumn(FIELDS.fosterCare, 2);

export const afcarsSubmission = defineMapping({
  id: 'afcars-submission',
  title: 'An AFCARS submission from foster care and adoption extracts',
  inputs: {
    fosterCare: { columns: toColumns(FIELDS.fosterCare), optional: true },
    adoption: { columns: toColumns(FIELDS.adoption), optional: true },
    aggregate: { columns: toColumns(FIELDS.aggregate), optional: true },
    footnotes: { columns: toColumns(FIELDS.footnote, [2, 3]), optional: true },
  },
  outputs: { submission: { format: afcars } },
  settings: settingsFrom({
    ...OPTIONS,
    /** The report period, for a file that has no records to take it from. */
    period: { expected: EXPECTED_PERIOD, read: (text: string) => (isPeriod(text) ? text : undefined) },
  }),
  onError: 'always-hold',

  run({ inputs, outputs: { submission }, settings, now, remark }) {
    const { fosterCare, adoption, aggregate, footnotes } = inputs;
    const data = [fosterCare, adoption, aggregate];
    if (!data.some(({ given }) => given))
      throw new UsageError('give at least one of the inputs fosterCare, adoption and aggregate');
    const first = firstDatedRow(data);
    const period = settings.period ?? (first && periodIn(first));

    const write = (type: keyof typeof FIELDS, row: Row, at: At): Outcome =>
      writeRow(FIELDS[type], row, at, (values) => submission.write({ ...values, _record: type }));

    if (fosterCare.given) {
      submission.write({ _record: 'fosterCareDelimiter' });
      submission.write({ _record: 'fosterCareSummary', [PERIOD_FIELD]: period });
      fosterCare.each((row, at) => write('fosterCare', row, at));
    }
    if (hasRows(aggregate)) submission.write({ _record: 'aggregateDelimiter' });
    aggregate.each((row, at) => write('aggregate', row, at));
    if (adoption.given) {
      submission.write({ _record: 'adoptionDelimiter' });
      submission.write({ _record: 'adoptionSummary', [PERIOD_FIELD]: period });
      adoption.each((row, at) => write('adoption', row, at));
    }
    const state = settings.state?.fips ?? first?.[STATE_COLUMN] ?? '';
    footnotes.each((row, at) => write('footnote', withDefaults(row, { 2: state, 3: period ?? '' }), at));

    // Reported after the tables' own errors, because a table that cannot be read shows no period either.
    if (!period) {
      const message = `no record has ${EXPECTED_PERIOD} in element 02; if there are no records, give the setting period`;
      remark({ severity: 'error', code: 'period', message });
    }
    // The checker says this only when told that the file is regular, since `check` may be given any old file.
    if (period && !settings.submission)
      for (const warning of regularWarnings(period, now, fosterCare.given && adoption.given)) remark(warning);
  },

  demo: {
    settings: { state: SAMPLE_STATE.postal, submission: 'T' },
    files(random, now) {
      const period = periodBefore(now);
      return {
        fosterCare: {
          name: 'foster-care.csv',
          text: drawnTable(FIELDS.fosterCare, drawFosterCare(random, period, 120)),
        },
        adoption: {
          name: 'adoption.csv',
          text: drawnTable(FIELDS.adoption, drawAdoptions(random, period, 15)),
        },
      };
    },
  },
});

function periodIn(row: Row): string {
  return fitCell(row[PERIOD_COLUMN] ?? '', 'month', 6);
}

function firstDatedRow(inputs: readonly Input<Row>[]): Row | undefined {
  for (const input of inputs) for (const row of input.scan()) if (isPeriod(periodIn(row))) return row;
  return undefined;
}

/** Fills a footnote's blank elements. */
function withDefaults(row: Row, defaults: Readonly<Record<number, string>>): Row {
  const cells = FIELDS.footnote.map(({ column, element }) => [
    column,
    row[column] || (defaults[element.number] ?? ''),
  ]);
  return Object.fromEntries(cells) as Row;
}

function hasRows(input: Input<Row>): boolean {
  const [first] = input.scan();
  return first !== undefined;
}

function writeRow(fields: readonly ElementField[], row: Row, at: At, write: (values: Row) => void): Outcome {
  const { values, remarks } = fitRow(fields, row);
  if (remarks.some(isError)) return { is: 'rejected', remarks };
  write(values);
  for (const remark of remarks) at.remark(remark);
  return used;
}
