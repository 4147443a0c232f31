import { findDateRule } from '../../record/layout/layout.js';
import { isField, namesIn, compileStructure } from '../../record/layout/structure.js';
import { type Column, type Columns, column } from '../../table/model/columns.js';
import type { Catalog } from '../catalog.js';
import { given, type Problems } from '../../common/yaml/problems.js';
import type { Format, RecordType } from '../../format/model/format.js';
import { isDetail } from '../../format/validate/totals.js';
import { allowedCodes, fillsItself, isRequired } from '../../format/model/field-facts.js';
import type { YamlColumn, YamlMapping } from './schema.js';

export const ISO_DAY = 'yyyy-MM-dd';

/** What a YAML mapping knows of a field or a column. */
export interface FieldInfo {
  readonly name: string;
  readonly kind: 'text' | 'identifier' | 'number';
  readonly scale: number;
  /** The most characters or digits that it holds, if there is a limit. */
  readonly width?: number;
  /** It is an unsigned whole number in a record, so its text is `width` digits. */
  readonly zeroFilled?: boolean;
  readonly datePattern?: string;
  readonly orZeros?: boolean;
  readonly codes?: readonly string[];
  /** A record cannot be written without a value for it. */
  readonly needsValue?: boolean;
}

export type FieldInfos = ReadonlyMap<string, FieldInfo>;

/** The input or the output of a mapping. */
export type Side = { readonly infos: FieldInfos } & (
  { readonly format: Format; readonly type: RecordType } | { readonly columns: Columns }
);

const TABLE_KEYS = ['sheet', 'kind', 'datasetName', 'movesMoney'];

/** Reads the `from` or the `to` of a mapping. */
export async function resolveSide(
  key: 'from' | 'to',
  declared: YamlMapping['from' | 'to'],
  catalog: Pick<Catalog, 'format'>,
  problems: Problems,
): Promise<Side | undefined> {
  const { format: id, columns, record } = declared;
  if (columns && id === undefined) {
    if (record !== undefined) problems.add([key, 'record'], 'this goes with format, and not with columns');
    return resolveTable(key, columns, problems);
  }
  if (columns || id === undefined) return problems.add([key], 'give either format or columns');
  for (const tableKey of Object.keys(declared).filter((each) => TABLE_KEYS.includes(each)))
    problems.add([key, tableKey], 'this goes with columns; a format states its own');
  const format = await problems.attemptAsync([key, 'format'], catalog.format(id));
  if (!format) return undefined;
  const details = format.records.filter((type) => isDetail(type) && !type.ignored);
  const names = details.map(({ name }) => name);
  if (record === undefined && details.length !== 1)
    return problems.add([key, 'record'], `it is required, to choose among ${names.join(', ')}`);
  if (record !== undefined) problems.knows([key, 'record'], 'detail record', record, names);
  const type = details.find(({ name }) => name === (record ?? name));
  return type && { format, type, infos: describeFields(format, type) };
}

/** The fields that have a name of their own, outside arrays and redefinitions. */
export function describeFields(format: Format, type: RecordType): FieldInfos {
  const infos = new Map<string, FieldInfo>();
  for (const [name, slot] of namesIn(compileStructure(type).root)) {
    if (!isField(slot) || slot.item.occurs || slot.isRedefinition) continue;
    const { item, storage } = slot;
    const { kind, picture, length, signed } = storage;
    if (kind === 'float') continue;
    infos.set(name, {
      name,
      kind,
      scale: picture.scale,
      width: kind === 'text' ? length : picture.digits,
      zeroFilled: kind === 'number' && !signed && picture.scale === 0,
      datePattern: findDateRule(item)?.date,
      orZeros: findDateRule(item)?.orZeros,
      codes: allowedCodes(item),
      needsValue: isRequired(item) && !fillsItself(format, type, item),
    });
  }
  return infos;
}

function resolveTable(key: string, declared: Readonly<Record<string, YamlColumn>>, problems: Problems): Side {
  const columns = Object.entries(declared).map(([name, each]) => {
    const path = [key, 'columns', name];
    if (each.digits !== undefined && each.type !== 'identifier')
      problems.add([...path, 'digits'], 'this is for the type identifier');
    if (each.decimals !== undefined && each.type !== 'number')
      problems.add([...path, 'decimals'], 'this is for the type number');
    return [name, toColumn(each)] as const;
  });
  const describeColumn = (name: string, { kind, scale = 0, width, required }: Column): FieldInfo => ({
    name,
    scale,
    width,
    needsValue: required,
    kind: kind === 'number' || kind === 'identifier' ? kind : 'text',
    datePattern: kind === 'date' ? ISO_DAY : undefined,
  });
  return {
    columns: Object.fromEntries(columns),
    infos: new Map(columns.map(([name, each]) => [name, describeColumn(name, each)])),
  };
}

function toColumn({ type, digits, decimals = 0, ...stated }: YamlColumn): Column {
  const options = given(stated);
  if (type === 'identifier') return column.identifier(digits, options);
  return type === 'number' ? column.number(decimals, options) : column[type](options);
}
