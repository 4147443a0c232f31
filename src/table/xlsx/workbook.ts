import { posix } from 'node:path';
import { FileError } from '../../common/errors/errors.js';
import { LIMITS } from '../model/limits.js';
import { attribute, elementsIn, isSet, richText, streamElements } from './markup.js';
import type { Archive } from './zip.js';

export interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly isHidden: boolean;
}

export interface Style {
  readonly isDate: boolean;
  /** The digits that a format such as `00000` or `000-00-0000` always shows. */
  readonly zeroFill: number;
  /** The cell was entered behind an apostrophe, which is how a spreadsheet quotes text. */
  readonly isQuoted: boolean;
}

export interface Workbook {
  readonly sheets: readonly Sheet[];
  readonly styles: readonly Style[];
  readonly strings: readonly string[];
  /** Days to add to a date, for a workbook that counts from 1904. */
  readonly dayOffset: number;
}

const DAYS_FROM_1900_TO_1904 = 1462;
const BUILT_IN_DATE_FORMAT = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;

export function readWorkbook(archive: Archive): Workbook {
  const read = (part: string | undefined): string =>
    part && archive.has(part) ? [...archive.text(part, LIMITS.workbookPartBytes)].join('') : '';
  const readRelations = (part: string): { id?: string; type?: string; target: string }[] => {
    const folder = posix.dirname(part);
    return elementsIn(read(posix.join(folder, '_rels', `${posix.basename(part)}.rels`)), 'Relationship').map(
      (relation) => ({
        id: attribute(relation, 'Id'),
        type: attribute(relation, 'Type')?.split('/').at(-1),
        target: posix.resolve('/', folder, attribute(relation, 'Target') ?? '').slice(1),
      }),
    );
  };
  const main = readRelations('').find(({ type }) => type === 'officeDocument')?.target ?? 'xl/workbook.xml';
  const xml = main.endsWith('.xml') ? read(main) : '';
  const relations = readRelations(main);
  const sheets = elementsIn(xml, 'sheet').flatMap((sheet) => {
    const part = relations.find(
      ({ id, type }) => id === attribute(sheet, 'id') && type === 'worksheet',
    )?.target;
    const isHidden = (attribute(sheet, 'state') ?? 'visible') !== 'visible';
    return part ? [{ name: attribute(sheet, 'name') ?? '', part, isHidden }] : [];
  });
  if (sheets.length === 0)
    throw new FileError(
      'workbook',
      'this is a zip file but not an xlsx workbook; unpack it, or save it as xlsx or CSV',
    );
  const shared = relations.find(({ type }) => type === 'sharedStrings')?.target;
  const items =
    shared && archive.has(shared) ? streamElements(archive.text(shared, LIMITS.sharedTextBytes), 'si') : [];
  return {
    sheets,
    styles: parseStyles(read(relations.find(({ type }) => type === 'styles')?.target)),
    strings: Array.from(items, ({ content }) => richText(content)),
    dayOffset: isSet(elementsIn(xml, 'workbookPr')[0], 'date1904') ? DAYS_FROM_1900_TO_1904 : 0,
  };
}

function parseStyles(xml: string): Style[] {
  const within = (parent: string, name: string) =>
    elementsIn(elementsIn(xml, parent)[0]?.content ?? '', name);
  const codes = new Map(
    within('numFmts', 'numFmt').map((format) => [
      attribute(format, 'numFmtId'),
      attribute(format, 'formatCode'),
    ]),
  );
  return within('cellXfs', 'xf').map((style) => {
    const id = attribute(style, 'numFmtId') ?? '0';
    // Quoted or escaped text, and colours or conditions in brackets, say nothing about the kind of value.
    const code = codes.get(id)?.replace(/"[^"]*"|[\\_*].|\[[^\]]*\]/g, '');
    return {
      isDate: code === undefined ? BUILT_IN_DATE_FORMAT.test(id) : /[ymdhs]/i.test(code),
      zeroFill: code && /^0[0 -]*$/.test(code) ? code.replace(/[^0]/g, '').length : 0,
      isQuoted: isSet(style, 'quotePrefix'),
    };
  });
}
