import { escapeXml, spellControls } from '../xml/escape.js';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATION = `${SCHEMAS}/officeDocument/2006/relationships`;
const MOST_PLACES = 15;
/** Excel's ids of number formats: its own for text, and the first that a workbook may define. */
const TEXT = 49;
const FIRST_CUSTOM = 164;

/** Indexes into the list of cell formats. The one for a number is `number` plus its decimal places. */
export const STYLE = { general: 0, heading: 1, text: 2, quoted: 3, date: 4, number: 5 } as const;

export function numberStyle(places: number): number {
  return places > MOST_PLACES ? STYLE.general : STYLE.number + Math.max(0, places);
}

export function sheetPart(index: number): string {
  return `xl/worksheets/sheet${index + 1}.xml`;
}

/** A sheet's XML before its first row. The header row is frozen. */
export function sheetOpening(columns: readonly { width: number; style: number }[]): string {
  const pane = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>';
  const cols = columns.map(
    ({ width, style }, at) =>
      `<col min="${at + 1}" max="${at + 1}" width="${width}" style="${style}" customWidth="1"/>`,
  );
  const views = `<sheetViews><sheetView workbookViewId="0">${pane}</sheetView></sheetViews>`;
  return `${DECLARATION}<worksheet ${MAIN}>${views}${cols.length > 0 ? `<cols>${cols.join('')}</cols>` : ''}<sheetData>`;
}

export function sheetClosing(lastCell: string): string {
  return `</sheetData><autoFilter ref="A1:${lastCell}"/></worksheet>`;
}

/** Every part of a workbook but its sheets. */
export function fixedParts(sheetNames: readonly string[]): Record<string, string> {
  const sheets = sheetNames.map(
    (name, at) =>
      `<sheet name="${escapeXml(spellControls(legalName(name)))}" sheetId="${at + 1}" r:id="rId${at + 1}"/>`,
  );
  const sheetParts = sheetNames.map((_, at) => ['worksheet', sheetPart(at)] as const);
  const styles = ['styles', 'xl/styles.xml'] as const;
  return {
    '[Content_Types].xml': contentTypes([['sheet.main', 'xl/workbook.xml'], ...sheetParts, styles]),
    '_rels/.rels': relations([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `${DECLARATION}<workbook ${MAIN} xmlns:r="${RELATION}"><bookViews><workbookView/></bookViews><sheets>${sheets.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relations(
      [...sheetParts, styles].map(([type, part]) => [type, part.replace('xl/', '')]),
    ),
    'xl/styles.xml': styleSheet(),
  };
}

function legalName(name: string): string {
  return name.replace(/[[\]:*?/\\']/g, '_').slice(0, 31) || 'Sheet1';
}

type Parts = readonly (readonly [type: string, part: string])[];

function contentTypes(parts: Parts): string {
  const overrides = parts.map(
    ([type, part]) =>
      `<Override PartName="/${part}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`,
  );
  return [
    `${DECLARATION}<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    `${overrides.join('')}</Types>`,
  ].join('');
}

function relations(parts: Parts): string {
  const each = parts.map(
    ([type, part], at) => `<Relationship Id="rId${at + 1}" Type="${RELATION}/${type}" Target="${part}"/>`,
  );
  return `${DECLARATION}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join('')}</Relationships>`;
}

function styleSheet(): string {
  const codes = [
    'yyyy\\-mm\\-dd',
    '0',
    ...Array.from({ length: MOST_PLACES }, (_, at) => `0.${'0'.repeat(at + 1)}`),
  ];
  const style = (format: number, font = 0, more = ''): string =>
    `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"${more}/>`;
  const list = (name: string, items: readonly string[]): string =>
    `<${name} count="${items.length}">${items.join('')}</${name}>`;
  return [
    `${DECLARATION}<styleSheet ${MAIN}>`,
    list(
      'numFmts',
      codes.map((code, at) => `<numFmt numFmtId="${FIRST_CUSTOM + at}" formatCode="${code}"/>`),
    ),
    list(
      'fonts',
      ['', '<b/>'].map((weight) => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`),
    ),
    list(
      'fills',
      ['none', 'gray125'].map((pattern) => `<fill><patternFill patternType="${pattern}"/></fill>`),
    ),
    list('borders', ['<border><left/><right/><top/><bottom/><diagonal/></border>']),
    list('cellStyleXfs', ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
    list('cellXfs', [
      style(0),
      style(TEXT, 1),
      style(TEXT),
      style(TEXT, 0, ' quotePrefix="1"'),
      ...codes.map((_, at) => style(FIRST_CUSTOM + at)),
    ]),
    list('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    '</styleSheet>',
  ].join('');
}
