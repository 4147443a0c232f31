import { existsSync } from 'node:fs';
import { dirname, parse as parsePath, resolve } from 'node:path';
import { readCopybook } from '../../record/copybook/read.js';
import { encodingNamed } from '../../common/encoding/encodings.js';
import { framingNamed } from '../../record/framing/framings.js';
import type { RecordLayout } from '../../record/layout/layout.js';
import { recordLength } from '../../record/layout/placement.js';
import { openText } from '../../common/encoding/decode.js';
import { ByteSource } from '../../common/io/source.js';
import { fillDatasetName } from '../model/files.js';
import type { Format, RecordType } from '../model/format.js';
import { YamlFile } from '../../common/yaml/file.js';
import { baseOn } from '../adapt/code.js';
import { FieldBuilder } from './fields.js';
import { defaultPhysicalFormat, type LoadOptions } from './options.js';
import { given, Problems } from '../../common/yaml/problems.js';
import { buildControl, fieldNames, buildRecord, withUsualPosition } from './records.js';
import { type YamlLayout, layoutSchema } from './schema.js';
import { joinLayouts } from './select.js';

export async function readYamlLayout(path: string, options: LoadOptions): Promise<Format> {
  const file = new YamlFile(path, await readText(path));
  const declared = file.parse(layoutSchema);
  const problems = new Problems();
  const copybook = loadCopybook(declared, dirname(path), options, problems);
  const base = await findBase(declared, options, problems);
  file.throwIfAny(problems);
  const records = buildRecords(declared, copybook, problems);
  file.throwIfAny(problems);

  const {
    basedOn,
    copybook: _path,
    floatFormat,
    littleEndian,
    looseNumbers,
    codeLists,
    controls,
    ...stated
  } = declared;
  const id = declared.id ?? parsePath(path).name;
  const own: Format = {
    id,
    title: id,
    ...defaultPhysicalFormat(records, options),
    ...given(stated),
    records: base?.identify ? records : records.map(withUsualPosition),
    controls: controls.map((control, index) => buildControl(control, ['controls', index], records, problems)),
  };
  const format = base ? baseOn(base, own) : own;
  checkFormat(format, problems);
  file.throwIfAny(problems);
  return format;
}

/** Reads a text file, in whatever encoding an editor saved it. */
export async function readText(path: string): Promise<string> {
  const source = new ByteSource(path);
  try {
    return [...(await openText(source, undefined)).pieces()].join('');
  } finally {
    source.close();
  }
}

function loadCopybook(
  declared: YamlLayout,
  folder: string,
  options: LoadOptions,
  problems: Problems,
): readonly RecordLayout[] | undefined {
  if (declared.copybook === undefined) return undefined;
  const path = resolve(folder, declared.copybook);
  if (!existsSync(path)) return problems.add(['copybook'], `there is no file ${path}`);
  const { floatFormat, littleEndian, looseNumbers } = declared;
  const copybook = problems.attempt(['copybook'], () =>
    readCopybook(path, { floatFormat, littleEndian, looseNumbers, ...given(options) }),
  );
  for (const warning of copybook?.warnings ?? []) options.warn?.(warning);
  return copybook?.layouts;
}

async function findBase(
  { basedOn }: YamlLayout,
  { builtIn }: LoadOptions,
  problems: Problems,
): Promise<Format | undefined> {
  if (basedOn === undefined) return undefined;
  if (!builtIn) return problems.add(['basedOn'], 'no built-in formats were given to look it up in');
  return problems.attemptAsync(['basedOn'], builtIn.format(basedOn));
}

function buildRecords(
  declared: YamlLayout,
  copybook: readonly RecordLayout[] | undefined,
  problems: Problems,
): RecordType[] {
  if (!declared.records) {
    if (!copybook) problems.add(['records'], 'it is required, unless a copybook is named');
    return copybook ? [joinLayouts(copybook)] : [];
  }
  const fields = new FieldBuilder(problems, declared.codeLists);
  const names = declared.records.map(({ name }) => name);
  return declared.records.flatMap((record, index) => {
    if (names.indexOf(record.name) < index)
      problems.add(['records', index, 'name'], 'an earlier record has this name');
    return buildRecord(record, ['records', index], { problems, fields, copybook }) ?? [];
  });
}

/** Checks the keys that apply to the whole file, and that its records can be told apart. */
function checkFormat(format: Format, problems: Problems): void {
  const { records, encoding, framing, datasetName, amount, whenEmpty, fixedLength = Infinity } = format;
  problems.attempt(['encoding'], () => encodingNamed(encoding));
  problems.attempt(['framing'], () => framingNamed(framing));
  // A built-in checker may give further parts of the name.
  if (datasetName !== undefined && !format.checker)
    problems.attempt(['datasetName'], () => fillDatasetName(datasetName, '2000-01-01T00:00:00'));
  if (amount !== undefined) problems.knows(['amount'], 'field', amount, fieldNames(records));
  if (whenEmpty !== undefined)
    problems.knows(
      ['whenEmpty'],
      'record',
      whenEmpty,
      records.map(({ name }) => name),
    );
  const first = records.find(({ when }) => !when);
  records.forEach((type, index) => {
    if (recordLength(type) > fixedLength)
      problems.add(['fixedLength'], `the record ${type.name} is longer, at ${recordLength(type)}`);
    if (!type.when && type !== first && !format.identify)
      problems.add(['records', index, 'when'], `it is required, to tell ${type.name} from ${first?.name}`);
  });
}
