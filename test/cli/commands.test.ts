import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { crossdock } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

const TO_DOR = [
  'map',
  'crs-to-dor',
  '--in',
  'clients=clients',
  '--set',
  'agencyCode=0123',
  '--set',
  'referralList=true',
];

function folderWithClients() {
  const folder = scratchFolder();
  crossdock(folder, 'sample', 'crs.clients', '--records', '5', '-o', 'clients');
  return folder;
}

test('a folder gets the dataset name, and a name that is taken is never replaced', () => {
  const folder = folderWithClients();
  const run = () => crossdock(folder, ...TO_DOR, '--as-of', '2026-03-02T09:30', '-o', 'out/', '--json');
  const { written } = JSON.parse(run().stdout);
  expect(statSync(join(folder, 'out/SETOFF.D260302.T0930')).size).toBe(written * 110);
  expect(run()).toMatchObject({ status: 2, stderr: expect.stringContaining('exists already') });
  expect(readdirSync(join(folder, 'out'))).toHaveLength(1);
});

test('a TAG beside an input is verified, and a run that fails leaves no file', () => {
  const folder = folderWithClients();
  writeFileSync(join(folder, 'clients.TAG'), '00000000620260302093000\r\n');
  expect(crossdock(folder, ...TO_DOR, '-o', 'setoff')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('the TAG says 6 records, and the file has 5'),
  });
  expect(readdirSync(folder)).toEqual(['clients', 'clients.TAG']);
});

test('--report keeps the balance, the findings and the rejected records', () => {
  const folder = folderWithClients();
  const path = join(folder, 'clients');
  writeFileSync(path, readFileSync(path, 'latin1').replace('+000', '+0X0'));
  expect(crossdock(folder, 'check', 'clients', '--format', 'crs.clients', '--report', 'r').status).toBe(1);
  expect(readdirSync(join(folder, 'r'))).toEqual([
    'clients.balance.txt',
    'clients.findings.xlsx',
    'clients.rejected',
  ]);
  expect(readFileSync(join(folder, 'r/clients.balance.txt'), 'utf8')).toContain(
    '5 read = 4 used + 0 filtered + 1 rejected',
  );
});

test.each([
  [['check', 'missing', '--format', 'dor.setoff'], /missing: no such file/],
  [['check', 'missing', '--format', 'dor.setof'], /did you mean dor\.setoff/],
  [['check', 'missing'], /--format ID, --copybook FILE or --layout/],
  [['sample', 'dor.setoff', '-o', 'x', '--as-of', '2026-02-30'], /--as-of takes a time/],
])('%j is wrong usage', (args, message) => {
  const { status, stderr } = crossdock(scratchFolder(), ...args);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(message) });
  expect(stderr.trim().split('\n')).toHaveLength(1);
});
