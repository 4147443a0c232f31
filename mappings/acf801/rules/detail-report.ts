import { countyWithFips } from '../../shared/federal/counties.js';
import { span } from '../../shared/federal/elements.js';
import { monthInWords, timeInWords } from '../../shared/federal/reports.js';
import type { Block } from './block.js';
import { LEVELS, type Level } from './elements.js';
import type { Heading } from './summary-report.js';

const LEGEND = `
Legend:
1 = Missing Data.
2 = Out of Range error.  This data will be deleted from the file
    prior to being loaded into the CCIS database.

Inconsistent Data:
d = Inconsistency in dates (Elements 1, 8, and 25)
p = Inconsistency in protective services (Elements 3, 5, 6, and 17)
f = Inconsistency in family size (Elements 5 and 16)
m = Inconsistency in dollar amounts (Elements 7, 9, and 27)
r = Inconsistency in race (Elements 18, and 19-23)`.split('\n');

/** Rec, FIPS, Case Number, Fam SSN and Child SSN; then the codes of a family, a child and a setting. */
const WIDTHS = [4, 6, 16, 10, 11, 17, 10];

function row(...cells: string[]): string {
  return cells
    .map((cell, index) => cell.padEnd(WIDTHS[index] ?? 0))
    .join('')
    .trimEnd();
}

const overCodes = (...cells: string[]): string => row('', '', '', '', '', ...cells);
const numberRulers = (digit: (number: number) => number | string): string[] =>
  [span(1, 16), span(17, 25), span(26, 28)].map((numbers) => numbers.map(digit).join(''));

const COLUMN_HEADINGS = [
  overCodes('Elements (#1 - 28)'),
  overCodes('Family', 'Child', 'Set'),
  overCodes(`<${'-'.repeat(14)}>`, `<${'-'.repeat(7)}>`, '<->'),
  'Record Identifier' + overCodes(...numberRulers((number) => Math.floor(number / 10) || ' ')).slice(17),
  row('Rec', 'FIPS', 'Case Number', 'Fam SSN', 'Child SSN', ...numberRulers((number) => number % 10)),
  '-'.repeat(77),
];

const UNKNOWN_COUNTY = 'unknown';
const CELL = '\t';
const LINE = '\n';

/** The cases of one month that have errors, by county. */
export class DetailListing {
  /** A case is one string without its padding, because a bad extract can put every family here. */
  private readonly byCounty = new Map<string, string[]>();

  constructor(
    private readonly period: string | undefined,
    private readonly showSsn: boolean,
  ) {}

  add(family: Block): void {
    // The bulletin leaves out a family without identifiers, since nothing could name it.
    if (!hasErrors(family) || family.formatError === 'no-identifier') return;
    const isPlaced = family.formatError !== 'wrong-format' && countyWithFips(family.given(4)) !== undefined;
    const county = isPlaced ? family.given(4) : UNKNOWN_COUNTY;
    const cases = this.byCounty.get(county) ?? [];
    this.byCounty.set(county, cases);
    cases.push([...this.listRows(family)].map((cells) => cells.join(CELL)).join(LINE));
  }

  *lines(): Iterable<string> {
    yield* ['', '          CCBIS 801 Case Level Data', '       Detailed Data Assessment Report'];
    yield* [`          Report Date: ${monthInWords(this.period ?? '')}`, ...LEGEND];
    if (this.byCounty.size === 0) yield* ['', 'No case record has an error.'];
    for (const fips of [...this.byCounty.keys()].sort()) {
      yield* ['', countyWithFips(fips)?.name ?? 'Unknown County', '', ...COLUMN_HEADINGS];
      for (const rows of this.byCounty.get(fips) ?? [])
        for (const cells of rows.split(LINE)) yield row(...cells.split(CELL));
    }
  }

  private *listRows(family: Block): Iterable<string[]> {
    // The columns of a malformed record may have slipped, so that an SSN would stand unmasked in another's place.
    if (family.formatError === 'wrong-format')
      return yield ['F', '', `record ${family.record}`, '', '', formatCodes(family)];
    const ssn = family.given(3);
    const caseNumber = ssn ? family.given(2).replace(ssn, () => this.masked(ssn)) : family.given(2);
    yield ['F', ...[family.given(4), caseNumber, this.masked(ssn)].map(printable), '', formatCodes(family)];
    for (const [index, child] of family.inner.entries()) {
      if (!hasErrors(child)) continue;
      const childSsn = child.formatError === 'wrong-format' ? '' : printable(this.masked(child.given(17)));
      yield [`C${index + 1}`, '', '', '', childSsn, '', formatCodes(child)];
      if (child.formatError) continue;
      yield* child.inner.map((setting, place) => [
        `S${place + 1}`,
        '',
        '',
        '',
        '',
        '',
        '',
        formatCodes(setting),
      ]);
    }
  }

  private masked(ssn: string): string {
    return this.showSsn || ssn === '' ? ssn : `*****${ssn.slice(5)}`;
  }
}

function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '?');
}

function hasErrors({ formatError, codes, inner }: Block): boolean {
  return formatError !== undefined || codes.size > 0 || inner.some(hasErrors);
}

const FORMAT_ERRORS = {
  'wrong-format': (level: Level) => `${LEVELS[level].title} Format Wrong`,
  'no-children': () => 'Family Has No Children',
  'no-settings': () => 'Child Has No Settings',
};

function formatCodes({ level, formatError, codes }: Block): string {
  if (formatError && formatError !== 'no-identifier') return FORMAT_ERRORS[formatError](level);
  return LEVELS[level].elements.map(({ number }) => codes.get(number) ?? '.').join('');
}

/** The Detail Data Assessment Report of Technical Bulletin #9r. */
export function* detailReport(
  { file, now, state }: Heading,
  listings: readonly DetailListing[],
): Iterable<string> {
  yield* [
    'CCBIS801DETAIL',
    `State: ${state?.name ?? 'Unknown'}`,
    `Date: ${timeInWords(now)}`,
    `File Name: ${file}`,
  ];
  for (const listing of listings) yield* listing.lines();
}
