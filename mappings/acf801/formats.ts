import { defineFormat, type Format } from '#sdk/format';
import { Acf801Checker } from './checker.js';
import { delimiting, identifyBlock } from './delimiting.js';
import { describeLength, RECORDS } from './records.js';
import { sampleRecords } from './sample.js';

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
  identify: () => identifyBlock,
  describeLength,
  checker: (context) => new Acf801Checker(context),
  sample: sampleRecords,
});

export const formats: readonly Format[] = [acf801];
