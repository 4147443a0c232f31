import { closeSync, createReadStream, openSync, writeFileSync } from 'node:fs';
import { Parser } from '@evologi/fixed-width';

/** dor.setoff in ASCII lines to CSV, by the library's own parser without streams, which is its quickest way. */

const WIDTHS = {
  SSN: 9,
  'FIRST-NAME': 10,
  'MIDDLE-INITIAL': 1,
  'LAST-NAME': 15,
  'STREET-ADDRESS': 25,
  CITY: 11,
  STATE: 2,
  'ZIP-CODE': 5,
  AMOUNT: 7,
  'AGENCY-CODE': 4,
  'EXPIRATION-DATE': 6,
  RESERVED: 14,
  'UPDATE-CODE': 1,
};
const AMOUNT = Object.keys(WIDTHS).indexOf('AMOUNT');

const [input = '', output = ''] = process.argv.slice(2);
const parser = new Parser({ eol: '\n', fields: Object.values(WIDTHS).map((width) => ({ width })) });
const descriptor = openSync(output, 'w');

function print(rows: Iterable<unknown>): void {
  let text = '';
  for (const cells of rows as Iterable<string[]>) {
    const cents = cells[AMOUNT] ?? '';
    cells[AMOUNT] = `${Number(cents.slice(0, -2))}.${cents.slice(-2)}`;
    text += `${cells.join(',')}\n`;
  }
  writeFileSync(descriptor, text);
}

writeFileSync(descriptor, `${Object.keys(WIDTHS).join(',')}\n`);
for await (const chunk of createReadStream(input)) print(parser.write(chunk as Buffer));
print(parser.end());
closeSync(descriptor);
