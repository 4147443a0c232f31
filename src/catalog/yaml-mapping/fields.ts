import type { Values } from '../../record/layout/layout.js';
import { formatDate, convertDate, isNoDate, noDate, partsLacking } from '../../common/values/dates.js';
import { given, type Problems, type KeyPath } from '../../common/yaml/problems.js';
import { UsageError } from '../../common/errors/errors.js';
import { didYouMean } from '../../common/errors/nearest.js';
import type { Place, Places } from './ends.js';
import type { DeclaredField, DeclaredMapping } from './schema.js';
import {
  asText,
  type Conversion,
  copying,
  fitted,
  isBlank,
  literal,
  literalToWrite,
  Refusal,
  type Scalar,
} from './values.js';

/** What a field can be made from, beside the record in hand. */
export interface Surroundings {
  readonly now: string;
  readonly settings: Readonly<Record<string, string>>;
}

/** Makes the values of one record, or says all that is wrong. */
export type Build = (input: Values, surroundings: Surroundings) => Record<string, Scalar> | Refusal[];

type Fill = (input: Values, surroundings: Surroundings) => Scalar | Refusal;

export interface Building {
  readonly declared: Pick<DeclaredMapping, 'lookups' | 'settings'>;
  /** Not set for a header or a trailer, which is made from no input record. */
  readonly from?: Places;
  readonly to: Places;
  readonly problems: Problems;
}

/** The keys that may stand beside each source of a value. */
const COMPANIONS: Readonly<Record<string, readonly string[]>> = {
  lookup: ['from', 'otherwise'],
  from: ['readAs', 'writeAs', 'centuryStart'],
  constant: [],
  setting: [],
  now: ['writeAs'],
};

export function builderOf(
  fields: Readonly<Record<string, DeclaredField>>,
  path: KeyPath,
  building: Building,
): Build {
  const { to, problems } = building;
  const fills = Object.entries(fields).flatMap(([name, field]) => {
    const place = to.get(name);
    if (!place)
      return (
        problems.add([...path, name], `the output has no field ${name}${didYouMean(name, [...to.keys()])}`) ??
        []
      );
    const fill = problems.attempt([...path, name], () => fillOf(field, place, building));
    return fill ? { place, fill, source: field.from ?? name } : [];
  });
  const unfilled = [...to.values()].filter(
    ({ name, needsValue }) => needsValue && !Object.hasOwn(fields, name),
  );
  if (unfilled.length > 0)
    problems.add(
      path,
      `the output requires ${unfilled.map(({ name }) => name).join(', ')}, which nothing here gives`,
    );

  return (input, surroundings) => {
    const values: Record<string, Scalar> = {};
    let refusals: Refusal[] | undefined;
    for (const { place, fill, source } of fills) {
      const value = fill(input, surroundings);
      if (value instanceof Refusal) (refusals ??= []).push(value);
      else if (place.needsValue && isBlank(value))
        (refusals ??= []).push(
          new Refusal('required', source, `is blank, and the output requires ${place.name}`),
        );
      else values[place.name] = value;
    }
    return refusals ?? values;
  };
}

function fillOf(field: DeclaredField, to: Place, { declared, from: places }: Building): Fill {
  const keys = Object.keys(given(field));
  const source = Object.keys(COMPANIONS).find((key) => keys.includes(key));
  const stray = source && keys.find((key) => key !== source && !COMPANIONS[source]?.includes(key));
  if (stray) throw new UsageError(`${stray} does not go with ${source}`);

  if (field.constant !== undefined) {
    const value = literalToWrite(field.constant, to);
    return () => value;
  }
  if (field.setting !== undefined) {
    const name = field.setting;
    entryNamed('setting', name, new Map(Object.entries(declared.settings)));
    return (_, { settings }) => literalToWrite(settings[name] ?? '', to);
  }
  if (field.now) {
    const form = formToWrite(field, to);
    return (_, { now }) => fitted(formatDate(now, form), to, to);
  }
  if (field.from === undefined) throw new UsageError('give one of from, constant, setting and now');
  if (!places) throw new UsageError('a header or trailer takes a constant, a setting or now');
  const from = entryNamed('input field', field.from, places);
  const convert = conversionOf(field, from, to, declared.lookups);
  return (input) => convert(input[from.name]);
}

export function entryNamed<T>(what: string, name: string, entries: ReadonlyMap<string, T>): T {
  const entry = entries.get(name);
  if (entry === undefined)
    throw new UsageError(`there is no ${what} ${name}${didYouMean(name, [...entries.keys()])}`);
  return entry;
}

function conversionOf(
  field: DeclaredField,
  from: Place,
  to: Place,
  lookups: DeclaredMapping['lookups'],
): Conversion {
  if (field.lookup !== undefined)
    return lookingUp(field, entryNamed('lookup', field.lookup, new Map(Object.entries(lookups))), from, to);
  const isDate = (field.readAs ?? field.writeAs ?? to.dateForm) !== undefined;
  return isDate ? redating(field, from, to) : copying(from, to);
}

/** A blank stays blank, unless the lookup has a code for it. */
function lookingUp(
  { lookup, otherwise }: DeclaredField,
  codes: Readonly<Record<string, string>>,
  from: Place,
  to: Place,
): Conversion {
  const table = new Map<unknown, Scalar>([
    [literal('', from), literal('', to)],
    ...Object.entries(codes).map(
      ([code, meaning]) => [literal(code, from), literalToWrite(meaning, to)] as const,
    ),
  ]);
  const unlisted =
    otherwise === undefined
      ? new Refusal('unknown-code', from.name, `is none of the codes of the lookup ${lookup}`)
      : literalToWrite(otherwise, to);
  return (value) => {
    const found = table.get(value ?? literal('', from));
    return found === undefined ? unlisted : found;
  };
}

function formToWrite({ writeAs }: DeclaredField, { name, dateForm, width, scale }: Place): string {
  const form = writeAs ?? dateForm;
  if (form === undefined) throw new UsageError(`${name} has no date form; give one with writeAs`);
  if (dateForm !== undefined && form !== dateForm)
    throw new UsageError(`${name} takes its dates as ${dateForm}`);
  if (scale > 0 || form.length > (width ?? Infinity))
    throw new UsageError(`${name} cannot hold a date as ${form}`);
  return form;
}

function redating(field: DeclaredField, from: Place, to: Place): Conversion {
  const { readAs = from.dateForm, centuryStart } = field;
  const writeAs = formToWrite(field, to);
  if (readAs === undefined) throw new UsageError(`${from.name} has no date form; give one with readAs`);
  if (readAs !== (from.dateForm ?? readAs))
    throw new UsageError(`${from.name} has its dates as ${from.dateForm}`);
  const [lacking] = partsLacking(readAs, writeAs).filter(
    (part) => part !== 'century' || centuryStart === undefined,
  );
  if (lacking) {
    const advice =
      lacking === 'century' ? '; give centuryStart, the first of the hundred years that it can mean' : '';
    throw new UsageError(`a date as ${readAs} does not give the ${lacking} that ${writeAs} needs${advice}`);
  }
  const badDate = new Refusal('bad-date', from.name, `expected a real date as ${readAs}`);
  return (value) => {
    const text = asText(value, { ...from, zeroFilled: from.kind === 'number', width: readAs.length });
    const date = isNoDate(text)
      ? noDate(writeAs, to.orZeros)
      : convertDate(text, readAs, writeAs, centuryStart);
    return date === undefined ? badDate : fitted(date, from, to);
  };
}
