import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtIn } from '../../mappings/index.js';
import { writeDemoFiles } from '../../src/tools/sample.js';
import { placeFields } from '../../src/record/layout/placement.js';
import { scratchFolder } from '../support/scratch.js';
import { MORNING } from './rig.js';

export const MOVE = { from: { folder: 'in', tag: 'required' }, to: { folder: 'out' } };

export const DOR = {
  from: { folder: 'in', match: 'Daily-CLIENTS*.TXT', tag: 'required' },
  mapping: 'crs-to-dor',
  settings: { agencyCode: '0123', referralList: true },
  to: { folder: 'out', name: 'SETOFF.D{yyMMdd}.T{HHmm}', tag: true },
};

/** It keeps state, has two outputs, moves money, and holds a file whose sequence number is not the next. */
export const EBT = {
  from: { folder: 'in', tag: 'required' },
  mapping: 'efunds-to-crs',
  to: { folder: 'out' },
};

/** A line of the CRS client extract, with the columns that DOR's list needs and blanks or zeros elsewhere. */
export function client(ssn: string, dollars = 100) {
  const line = Buffer.alloc(338, ' ');
  line.write(ssn, 0);
  line.write('DOE, JANE', 38);
  line.write('12 OAK ST', 78);
  line.write('TACOMA         WA 98402', 126);
  line.write(`+${String(dollars).padStart(9, '0')}.00`, 181);
  return `${line}\r\n`;
}

export function clients(count: number, dollars = 100) {
  return Array.from({ length: count }, (_, index) => client(String(219_090_001 + index), dollars)).join('');
}

async function demoFile(mapping: string) {
  const folder = scratchFolder();
  const [file] = writeDemoFiles(await builtIn.mapping(mapping), folder, { now: MORNING });
  return readFileSync(join(folder, file!.name), 'utf8');
}

/** The vendor's file with this number in its sequence. */
export async function expungements(sequence: number) {
  const { records } = await builtIn.format('efunds.expungements');
  const header = records.find(({ name }) => name === 'header')!;
  const { start, length } = placeFields(header).find(({ item }) => item.name === 'FILE-SEQUENCE')!;
  const text = await demoFile('efunds-to-crs');
  const number = String(sequence).padStart(length, '0');
  // Each file has transactions of its own, whose ids begin in column 89.
  const details = text
    .slice(start - 1 + length)
    .replace(/^((?:EX|RP).{86}).{6}/gm, (_, before: string) => before + number);
  return text.slice(0, start - 1) + number + details;
}

/** One child's submission from FSFN, as a document of its own. */
export async function submission(personId: number) {
  const [first] = /<submission>.*?<\/submission>/s.exec(await demoFile('fsfn-to-florida'))!;
  const own = first.replace(/(?<=<personId>)\d+/, String(personId).padStart(10, '0'));
  return `<?xml version="1.0"?>\n<submissions>${own}</submissions>\n`;
}
