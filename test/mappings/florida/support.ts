import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { XMLParser } from 'fast-xml-parser';
import { floridaToFsfn } from '../../../mappings/florida/florida-to-fsfn.js';
import { floridaUnanswered } from '../../../mappings/florida/florida-unanswered.js';
import { fsfnToFlorida } from '../../../mappings/florida/fsfn-to-florida.js';
import type { Values } from '../../../src/record/layout/layout.js';
import { map } from '../../support/mappings.js';

export type Row = Record<string, unknown>;

export type Options = Parameters<typeof map>[2];

export const examplePath = (name: string) =>
  fileURLToPath(new URL(`../../../config/examples/fsfn/${name}`, import.meta.url));
export const example = (name: string) => readFileSync(examplePath(name), 'utf8');

/** The least that an application needs. */
export const initial = (more: Row = {}): Row => ({
  action: 'Initial',
  personId: '7000001',
  effectiveDate: '2026-03-01',
  firstName: 'Robin',
  lastName: 'Example',
  birthDate: '2015-04-09',
  gender: 'F',
  race: 'White',
  ssnCode: '2749',
  ...more,
});

export const change = (more: Row = {}): Row => ({ action: 'Change', personId: '7000001', ...more });

/** Runs on 2 March 2026, unless the options say otherwise. */
export function submit(rows: Row[], options: Options = {}) {
  return map(fsfnToFlorida, { submissions: rows.map((row) => `${JSON.stringify(row)}\n`).join('') }, options);
}

/** A field of each record, by a path such as `CRIR.TPO-N1ST`. */
export function fieldOf(records: readonly Values[], path: string) {
  return records.map((record) => path.split('.').reduce<unknown>((at, name) => (at as Row)[name], record));
}

export function errorCodes({ findings }: Awaited<ReturnType<typeof map>>) {
  return findings.filter(({ severity }) => severity === 'error').map(({ code, field }) => `${code} ${field}`);
}

export const answer = (more: Values = {}): Values => ({
  'RECORD-TYPE': 'APP',
  'PERSON-ID': '0007000001',
  'CASE-ID': '0100000001',
  'FLORIDA-CASE-NUMBER': '1007000001',
  'FLORIDA-PIN': '9007000001',
  'PROGRAM-CODE': 'MCFE',
  'PROGRAM-STATUS': 'O',
  ...more,
});

export async function receive(records: Values[], options: Options = {}) {
  const run = await map(floridaToFsfn, { return: records }, options);
  const parser = new XMLParser({ parseTagValue: false, isArray: (name) => name === 'result' });
  return { ...run, results: (parser.parse(run.text()).results.result ?? []) as Record<string, string>[] };
}

export async function listed(options: Options, inputs = {}) {
  const list = (await map(floridaUnanswered, inputs, options)).text();
  return parse(list, { columns: true, bom: true }) as Record<string, string>[];
}

export function warningCodes({ findings }: Awaited<ReturnType<typeof map>>) {
  return findings.filter(({ severity }) => severity === 'warning').map(({ code }) => code);
}
