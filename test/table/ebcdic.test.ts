import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { EBCDIC_PAGES } from '../../src/common/encoding/code-pages.js';
import { column } from '../../src/table/model/columns.js';
import { looksLikeTable } from '../../src/table/model/detect.js';
import { Home } from '../gateway/rig.js';
import { findProgram } from '../support/programs.js';
import { fileWith, read } from './support.js';

const COLUMNS = { name: column.text(), amount: column.money() };
const LINES = ['name,amount', '"Peña, José [jr]",12.50', 'Ca|^!,-3.00'];
const VALUES = [
  { name: 'Peña, José [jr]', amount: 12_50n },
  { name: 'Ca|^!', amount: -3_00n },
];
const LAYOUT = `
encoding: latin1
framing: lf
datasetName: PAY
records:
  - name: payment
    fields:
      - { name: NAME, width: 15 }
      - { name: AMOUNT, picture: '+9(2)V99' }
`;
const MAPPING = `
from: { columns: { name: text, amount: money } }
to: pay
fields: { NAME: name, AMOUNT: amount }
`;
const NEL = '\x85';

const toEbcdic = (text: string, page = 'cp037') =>
  execFileSync('iconv', ['-f', 'UTF-8', '-t', page.replace('cp', 'IBM')], { input: text });

describe.skipIf(!findProgram('iconv'))('a CSV file in EBCDIC', () => {
  it.each(EBCDIC_PAGES)('is read in %s, with each line end', async (encoding) => {
    for (const end of [NEL, '\n', '\r\n', `\r${NEL}`]) {
      const { values, problems } = await read(toEbcdic(LINES.join(end) + end, encoding), COLUMNS, {
        encoding,
      });
      expect([values, problems]).toEqual([VALUES, []]);
    }
  });

  it('is taken for cp037, with a note, if no encoding is given', async () => {
    const { values, problems } = await read(toEbcdic(LINES.join(NEL)), COLUMNS);
    expect(values).toEqual(VALUES);
    expect(problems).toMatchObject([{ severity: 'note', message: expect.stringContaining('cp037') }]);
  });

  it('is told from a file of records in EBCDIC', () => {
    const isTable = (text: string) => looksLikeTable(fileWith(toEbcdic(text)), Object.keys(COLUMNS));
    expect([LINES.join(NEL), 'SMITH     0001250'.repeat(20)].map(isTable)).toEqual([true, false]);
  });

  it.each([NEL, '\n'])('gives the same records by command and by route, with the line end %j', (end) => {
    const from = { folder: 'inbox/pay', match: '*.csv', encoding: 'IBM-1047' };
    const home = new Home(
      { pay: { from, mapping: 'to-pay', to: { folder: 'outbox/pay' } } },
      { formats: { pay: 'config/pay.yaml' }, mappings: { 'to-pay': 'config/to-pay.yaml' } },
    );
    home.write('config/pay.yaml', LAYOUT);
    home.write('config/to-pay.yaml', MAPPING);
    const csv = toEbcdic(LINES.join(end) + end, 'cp1047');
    home.write('in.csv', csv);
    home.drop('inbox/pay/in.csv', csv, 2);
    home.cli('write', 'in.csv', '--format', 'pay', '--in-encoding', 'IBM-1047', '-o', 'written');
    home.cli('serve', '--once');
    const records = 'Peña, José [jr]+1250\nCa|^!          -0300\n';
    expect([home.read('written'), home.read('outbox/pay/PAY')]).toEqual([records, records]);
  });
});
