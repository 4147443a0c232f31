import { existsSync } from 'node:fs';
import { dirname, parse as parsePath, resolve } from 'node:path';
import { readCopybook } from '../../record/copybook/read.js';
import { encodingNamed } from '../../common/encoding/encodings.js';
import { framingNamed } from '../../record/framing/framings.js';
import type { RecordLayout } from '../../record/layout/layout.js';
import { recordLength } from '../../record/layout/placement.js';
import { openText } from '../../common/encoding/decode.js';
import { ByteSource } from '../../common/io/source.js';
import { fillDatasetName } from '../model/dataset-name.js';
import { UsageError } from '../../common/errors/errors.js';
import type { Format, RecordType } from '../model/format.js';
import { YamlFile } from '../../common/yaml/file.js';
import { baseOn } from '../adapt/code.js';
import { FieldBuilder } from './fields.js';
import type { LoadOptions } from './load.js';
import { given, Problems } from '../../common/yaml/problems.js';
import { controlOf, fieldNames, recordOf, toldByPlace } from './records.js';
import { type DeclaredLayout, layoutSchema } from './schema.js';
import { withEveryView } from './select.js';
import { usualForm } from './usual-form.js';

export async function readYamlLayout(path: string, options: LoadOptions): Promise<Format> {
  const file = new YamlFile(path, await readText(path));
  const declared = file.parse(layoutSchema);
  const problems = new Problems();
  const copybook = copybookOf(declared, dirname(path), options, problems);
  const base = await baseOf(declared, options, problems);
  file.throwIfAny(problems);
  const records = recordsOf(declared, copybook, problems);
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
    ...{ id, title: id, ...usualForm(records, options.replaces) },
    ...given(stated),
    records: base?.identify ? records : records.map(toldByPlace),
    controls: controls.map((control, index) => controlOf(control, ['controls', index], records, problems)),
  };
  const format = base ? baseOn(base, own) : own;
  checkWhole(format, problems);
  file.throwIfAny(problems);
  return format;
}

/** In whatever encoding an editor saved it. */
export async function readText(path: string): Promise<string> {
  const source = new ByteSource(path);
  try {
    return [...(await openText(source, undefined)).pieces()].join('');
  } finally {
    source.close();
  }
}

function copybookOf(
  declared: DeclaredLayout,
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

async function baseOf(
  { basedOn }: DeclaredLayout,
  { builtIn }: LoadOptions,
  problems: Problems,
): Promise<Format | undefined> {
  if (basedOn === undefined) return undefined;
  if (!builtIn) return problems.add(['basedOn'], 'no built-in formats were given to look it up in');
  return builtIn.format(basedOn).catch((error: unknown) => {
    if (error instanceof UsageError) return problems.add(['basedOn'], error.message);
    throw error;
  });
}

function recordsOf(
  declared: DeclaredLayout,
  copybook: readonly RecordLayout[] | undefined,
  problems: Problems,
): RecordType[] {
  if (!declared.records)
    return copybook
      ? [withEveryView(copybook)]
      : (problems.add(['records'], 'it is required, unless a copybook is named') ?? []);
  const fields = new FieldBuilder(problems, declared.codeLists);
  const names = declared.records.map(({ name }) => name);
  return declared.records.flatMap((record, index) => {
    if (names.indexOf(record.name) < index)
      problems.add(['records', index, 'name'], 'an earlier record has this name');
    return recordOf(record, ['records', index], { problems, fields, copybook }) ?? [];
  });
}

function checkWhole(format: Format, problems: Problems): void {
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
