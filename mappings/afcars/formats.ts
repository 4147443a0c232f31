import { defineFormat, type Format } from '#sdk/format';
import { AfcarsChecker } from './checker.js';
import { CONTROLS, describeLength, FIXED_LENGTH, RECORDS } from './records.js';
import { sampleRecords } from './sample.js';
import { identifyBySection } from './sections.js';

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

export const formats: readonly Format[] = [afcars];
