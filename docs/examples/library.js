// Writes a mainframe file from a copybook, reads it back, and checks it. Run: node docs/examples/library.js
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkFile, loadFormat, readRecords, writeRecords } from 'crossdock';

const format = await loadFormat({ copybook: join(import.meta.dirname, 'payments.cpy') });
const folder = mkdtempSync(join(tmpdir(), 'payments-'));
const file = { path: join(folder, 'PAYMENTS'), encoding: 'cp037', framing: 'fixed' };

writeRecords(format, file, [
  { type: 'PAYMENT', values: { 'CASE-NUMBER': '00412345', PAYEE: 'SAMPLE FOSTER HOME', AMOUNT: 1250_75n } },
  { type: 'PAYMENT', values: { 'CASE-NUMBER': '00498765', PAYEE: 'EXAMPLE DAY CARE', AMOUNT: -20_00n } },
]);

let cents = 0n;
for (const { values } of readRecords(format, file)) cents += values.AMOUNT;

const { status, read } = checkFile(format, file);
console.log(`${read} records, ${cents} cents, ${status}`);
rmSync(folder, { recursive: true });
