import { dateRuleOf } from '../../record/layout/layout.js';
import { isField, namesIn, compileStructure } from '../../record/layout/structure.js';
import { type Column, type Columns, column } from '../../table/model/columns.js';
import type { Catalog } from '../catalog.js';
import { given, type Problems } from '../../common/yaml/problems.js';
import { UsageError } from '../../common/errors/errors.js';
import type { Format, RecordType } from '../../format/model/format.js';
import { isDetail } from '../../format/validate/totals.js';
import { allowedCodes, fillsItself, isRequired } from '../../format/model/field-facts.js';
import type { DeclaredColumn, DeclaredMapping } from './schema.js';

export const ISO_DAY = 'yyyy-MM-dd';

/** What a mapping knows of a field or a column. */
export interface Place {
  readonly name: string;
  readonly kind: 'text' | 'identifier' | 'number';
  readonly scale: number;
  /** The most characters or digits that it holds, if there is a limit. */
  readonly width?: number;
  /** For a whole number in a record: the file has it as so many digits, and no sign. */
  readonly zeroFilled?: boolean;
  readonly dateForm?: string;
  readonly orZeros?: boolean;
  readonly codes?: readonly string[];
  /** A record cannot be written without a value for it. */
  readonly needsValue?: boolean;
}

export type Places = ReadonlyMap<string, Place>;

/** One side of a mapping. */
export type End = { readonly places: Places } & (
  { readonly format: Format; readonly type: RecordType } | { readonly columns: Columns }
);

const FOR_TABLES = ['sheet', 'kind', 'datasetName', 'movesMoney'];

export async function endOf(
  key: 'from' | 'to',
  declared: DeclaredMapping['from' | 'to'],
  catalog: Pick<Catalog, 'format'>,
  problems: Problems,
): Promise<End | undefined> {
  const { format: id, columns, record } = declared;
  if (columns && id === undefined) {
    if (record !== undefined) problems.add([key, 'record'], 'this goes with format, and not with columns');
    return tableEnd(key, columns, problems);
  }
  if (columns || id === undefined) return problems.add([key], 'give either format or columns');
  for (const stray of Object.keys(declared).filter((each) => FOR_TABLES.includes(each)))
    problems.add([key, stray], 'this goes with columns; a format states its own');
  const format = await catalog.format(id).catch((error: unknown) => {
    if (error instanceof UsageError) return problems.add([key, 'format'], error.message);
    throw error;
  });
  if (!format) return undefined;
  const details = format.records.filter((type) => isDetail(type) && !type.ignored);
  const names = details.map(({ name }) => name);
  if (record === undefined && details.length !== 1)
    return problems.add([key, 'record'], `it is required, to choose among ${names.join(', ')}`);
  if (record !== undefined) problems.knows([key, 'record'], 'detail record', record, names);
  const type = details.find(({ name }) => name === (record ?? name));
  return type && { format, type, places: placesIn(format, type) };
}

/** The fields that have a name of their own, outside tables and further REDEFINES views. */
export function placesIn(format: Format, type: RecordType): Places {
  const places = new Map<string, Place>();
  for (const [name, slot] of namesIn(compileStructure(type).root)) {
    if (!isField(slot) || slot.item.occurs || slot.secondary) continue;
    const { item, storage } = slot;
    const { kind, picture, length, signed } = storage;
    if (kind === 'float') continue;
    places.set(name, {
      ...{ name, kind, scale: picture.scale, width: kind === 'text' ? length : picture.digits },
      zeroFilled: kind === 'number' && !signed && picture.scale === 0,
      dateForm: dateRuleOf(item)?.date,
      orZeros: dateRuleOf(item)?.orZeros,
      codes: allowedCodes(item),
      needsValue: isRequired(item) && !fillsItself(format, type, item),
    });
  }
  return places;
}

function tableEnd(key: string, declared: Readonly<Record<string, DeclaredColumn>>, problems: Problems): End {
  const columns = Object.entries(declared).map(([name, each]) => {
    const path = [key, 'columns', name];
    if (each.digits !== undefined && each.type !== 'identifier')
      problems.add([...path, 'digits'], 'this is for the type identifier');
    if (each.decimals !== undefined && each.type !== 'number')
      problems.add([...path, 'decimals'], 'this is for the type number');
    return [name, columnOf(each)] as const;
  });
  const placeOf = (name: string, { kind, scale = 0, width, required }: Column): Place => ({
    ...{ name, scale, width, needsValue: required },
    kind: kind === 'number' || kind === 'identifier' ? kind : 'text',
    dateForm: kind === 'date' ? ISO_DAY : undefined,
  });
  return {
    columns: Object.fromEntries(columns),
    places: new Map(columns.map(([name, each]) => [name, placeOf(name, each)])),
  };
}

function columnOf({ type, digits, decimals = 0, ...stated }: DeclaredColumn): Column {
  const options = given(stated);
  if (type === 'identifier') return column.identifier(digits, options);
  return type === 'number' ? column.number(decimals, options) : column[type](options);
}
