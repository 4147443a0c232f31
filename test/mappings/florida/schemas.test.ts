import { spawnSync } from 'node:child_process';
import { XMLParser } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { demoReturn, demoSubmissions } from '../../../mappings/florida/demo.js';
import { floridaToFsfn } from '../../../mappings/florida/florida-to-fsfn.js';
import { fsfnToFlorida } from '../../../mappings/florida/fsfn-to-florida.js';
import type { Columns } from '../../../src/table/model/columns.js';
import { map } from '../../support/mappings.js';
import { findProgram } from '../../support/programs.js';
import { scratchFolder } from '../../support/scratch.js';
import { change, errorCodes, example, examplePath, submit } from './support.js';

const NOW = '2026-03-02T09:30:00';
const xmllint = findProgram('xmllint');

interface Declaration {
  name: string;
  type: string;
  minOccurs?: string;
  maxOccurs?: string;
}
interface Type {
  name: string;
  all?: { element: Declaration[] };
  sequence?: { element: Declaration[] };
  restriction?: { enumeration?: { value: string }[] };
}

function typesOf(schema: string) {
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    removeNSPrefix: true,
    isArray: (name) => name === 'element',
  });
  const { complexType, simpleType } = parser.parse(example(schema)).schema;
  return new Map([...complexType, ...simpleType].map((type: Type) => [type.name, type]));
}

/** The elements of a type as columns: nested ones by their leaf names, and repeated ones as `list.entry`. */
function leavesOf(types: Map<string, Type>, typeName: string, prefix = ''): Declaration[] {
  const { all, sequence } = types.get(typeName)!;
  return (all ?? sequence)!.element.flatMap((element) => {
    const type = types.get(element.type);
    if (!type || type.restriction) return [{ ...element, name: prefix + element.name }];
    return leavesOf(types, element.type, element.maxOccurs ? `${element.name}.` : prefix);
  });
}

function flatten(columns: Columns, prefix = ''): { name: string; required: boolean; isDate: boolean }[] {
  return Object.entries(columns).flatMap(([name, { entries, required = false, kind }]) =>
    entries ? flatten(entries, `${name}.`) : [{ name: prefix + name, required, isDate: kind === 'date' }],
  );
}

const byName = (a: { name: string }, b: { name: string }) => a.name.localeCompare(b.name);

function faultsOf(xml: string, schema: string) {
  const words = ['--noout', '--nonet', '--schema', examplePath(schema), '-'];
  const { status, stderr } = spawnSync(xmllint!, words, { input: xml, encoding: 'utf8' });
  return status === 0 ? [] : [stderr];
}

test('the schema of submissions declares the columns that the mapping reads', () => {
  const declared = leavesOf(typesOf('submissions.xsd'), 'Submission').map(({ name, type, minOccurs }) => ({
    name,
    required: minOccurs !== '0',
    isDate: type === 'xs:date',
  }));
  expect(declared.sort(byName)).toEqual(flatten(fsfnToFlorida.inputs.submissions.columns).sort(byName));
});

test('the mapping knows every code that the schema allows', async () => {
  const types = typesOf('submissions.xsd');
  const rows = leavesOf(types, 'Submission').flatMap(({ name, type }) =>
    (types.get(type)?.restriction?.enumeration ?? []).map(({ value }) => {
      const [column = '', entry] = name.split('.');
      return change({
        boardRate: '1',
        [column]: entry ? [{ incomeType: 'Employment', [entry]: value }] : value,
      });
    }),
  );
  expect(rows.length).toBeGreaterThan(30);
  const children = rows.map((row, index) => ({ ...row, personId: String(index + 1) }));
  expect(errorCodes(await submit(children)).filter((finding) => !finding.startsWith('required'))).toEqual([]);
});

test.skipIf(!xmllint)('the sample and the demo are valid, and a misspelt element is not', () => {
  const sample = example('submissions.xml');
  expect(faultsOf(sample, 'submissions.xsd')).toEqual([]);
  expect(faultsOf(demoSubmissions(NOW), 'submissions.xsd')).toEqual([]);
  expect(faultsOf(sample.replaceAll('birthPlace', 'birthplace'), 'submissions.xsd')).toEqual([
    expect.stringContaining('birthplace'),
  ]);
});

test('the schema of results declares the columns that the mapping writes', () => {
  const declared = leavesOf(typesOf('results.xsd'), 'Result').map(({ name }) => name);
  expect(declared).toEqual(Object.keys(floridaToFsfn.outputs.results.columns));
});

test.skipIf(!xmllint)("the demo's return answers the demo's submissions, in valid XML", async () => {
  const stateFolder = scratchFolder();
  const out = await map(fsfnToFlorida, { submissions: demoSubmissions(NOW) }, { stateFolder });
  const records = demoReturn(NOW).map(({ values }) => values);
  const back = await map(floridaToFsfn, { return: records }, { stateFolder });
  expect([out, back]).toMatchObject([
    { written: 5, findings: [] },
    { written: 5, findings: [] },
  ]);
  expect(faultsOf(back.text(), 'results.xsd')).toEqual([]);
});
