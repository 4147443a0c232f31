import type { RawRecord } from '#sdk/format';

export const FOOTNOTE_HEADER = '%%';

/** The sections of a file, in their order. Footnotes follow the last, and have no delimiter. */
export const SECTIONS = [
  {
    title: 'foster care',
    mark: '@',
    delimiter: 'fosterCareDelimiter',
    first: 'fosterCareSummary',
    rest: 'fosterCare',
  },
  {
    title: 'adoption aggregate',
    mark: '#',
    delimiter: 'aggregateDelimiter',
    first: 'aggregate',
    rest: 'aggregate',
  },
  {
    title: 'adoption',
    mark: '$',
    delimiter: 'adoptionDelimiter',
    first: 'adoptionSummary',
    rest: 'adoption',
  },
] as const;

type Section = (typeof SECTIONS)[number];

export const SUMMARY_LENGTH = 174;
const ADOPTION_LENGTH = 111;

/** A record carries no type of its own, so it is identified by the last delimiter before it. */
export function identifyBySection(): (record: RawRecord) => string {
  let section: Section = SECTIONS[0];
  let isFirst = true;
  return (record) => {
    const start = record.text(1, 2);
    if (start === FOOTNOTE_HEADER) return 'footnote';
    const opened = SECTIONS.find(({ mark }) => start === `${mark} `);
    if (opened) {
      section = opened;
      isFirst = true;
      return opened.delimiter;
    }
    const type = isFirst && !isPlainlyDetail(section, record) ? section.first : section.rest;
    isFirst = false;
    return type;
  };
}

/** Detects a detail record in a summary's place, so that it is not reported as a summary of the wrong length. */
function isPlainlyDetail({ rest }: Section, record: RawRecord): boolean {
  const length = record.text(1, record.length).trimEnd().length;
  const hasDetailPeriod = /^\d\d(19|20)\d\d0[39]/.test(record.text(1, 8));
  return hasDetailPeriod && (rest === 'fosterCare' ? length > SUMMARY_LENGTH : length <= ADOPTION_LENGTH);
}

/** Follows the record types of a file, and says what is out of place. */
export class SectionOrder {
  readonly seen = new Set<string>();
  private section: Section | undefined;
  private previous: string | undefined;

  /** What is wrong with a record of this type coming next. */
  next(type: string): string | undefined {
    const problem = this.unfinished(type) ?? this.misplaced(type);
    this.section = SECTIONS.find(({ delimiter }) => delimiter === type) ?? this.section;
    this.previous = type;
    this.seen.add(type);
    return problem;
  }

  end(): string | undefined {
    const hasData = [...this.seen].some((type) => type !== 'footnote');
    return hasData
      ? this.unfinished(undefined)
      : 'the file has no foster care, aggregate or adoption section';
  }

  private unfinished(type: string | undefined): string | undefined {
    const { section } = this;
    if (!section || this.previous !== section.delimiter || type === section.first) return undefined;
    return type === section.rest
      ? `the ${section.title} summary is missing: a summary must always accompany a detail file`
      : `the ${section.title} delimiter (${section.mark}) has no section after it, and must be left out`;
  }

  private misplaced(type: string): string | undefined {
    if (type === 'footnote') return undefined;
    if (this.previous === 'footnote') return 'footnotes must come last';
    const opened = SECTIONS.find(({ delimiter }) => delimiter === type);
    if (opened) {
      const isInOrder = !this.section || SECTIONS.indexOf(opened) > SECTIONS.indexOf(this.section);
      return isInOrder
        ? undefined
        : 'sections must come once each, in the order foster care (@), aggregate (#), adoption ($)';
    }
    if (this.previous === undefined)
      return 'the file must begin with the delimiter of its first section (@, # or $)';
    return type === 'aggregate' && this.previous === type
      ? 'the adoption aggregate is one record'
      : undefined;
  }
}

/** `fosterCareSummary` as `foster care summary`. */
const inWords = (type: string): string => type.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

export function describeLength(type: string, found: number, expected: number): string {
  const name = inWords(type);
  return type === 'fosterCare' || type === 'adoption'
    ? `Incorrect ${name} detailed record length. The file contained ${found} characters, the correct record length for new race format is ${expected} characters for ${name}.`
    : `Incorrect ${name} record length. The file contained ${found} characters, the correct record length is ${expected} characters.`;
}
