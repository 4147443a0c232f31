import type { Values } from '../../record/layout/layout.js';
import { formatDate, convertDate, isNoDate, noDate, partsLacking } from '../../common/values/dates.js';
import { given, type Problems, type KeyPath } from '../../common/yaml/problems.js';
import { UsageError } from '../../common/errors/errors.js';
import type { Issue } from '../../common/errors/findings.js';
import { hasContent } from '../../record/layout/structure.js';
import { didYouMean } from '../../common/errors/nearest.js';
import type { FieldInfo, FieldInfos } from './sides.js';
import type { YamlField, YamlMapping } from './schema.js';
import {
  toText,
  type Conversion,
  compileCopy,
  fitText,
  fieldError,
  isIssue,
  parseLiteral,
  parseOutputLiteral,
  type Scalar,
} from './values.js';

/** What a field can be made from, beside the input record. */
export interface RunValues {
  readonly now: string;
  readonly settings: Readonly<Record<string, string>>;
}

/** Makes the values of one output record, or lists every issue that prevents it. */
export type Build = (input: Values, runValues: RunValues) => Record<string, Scalar> | Issue[];

type Fill = (input: Values, runValues: RunValues) => Scalar | Issue;

export interface BuildContext {
  readonly declared: Pick<YamlMapping, 'lookups' | 'settings'>;
  /** Not set for a header or a trailer, which is made from no input record. */
  readonly from?: FieldInfos;
  readonly to: FieldInfos;
  readonly problems: Problems;
}

/** The keys that name the source of a value, each with the other keys that may stand beside it. */
const SOURCE_KEYS: Readonly<Record<string, readonly string[]>> = {
  lookup: ['from', 'otherwise'],
  from: ['readAs', 'writeAs', 'centuryStart'],
  constant: [],
  setting: [],
  now: ['writeAs'],
};

export function compileBuild(
  fields: Readonly<Record<string, YamlField>>,
  path: KeyPath,
  context: BuildContext,
): Build {
  const { to, problems } = context;
  const fills = Object.entries(fields).flatMap(([name, field]) => {
    const info = to.get(name);
    if (!info) {
      problems.add([...path, name], `the output has no field ${name}${didYouMean(name, [...to.keys()])}`);
      return [];
    }
    const fill = problems.attempt([...path, name], () => compileFill(field, info, context));
    return fill ? { info, fill, source: field.from ?? name } : [];
  });
  const unfilled = [...to.values()].filter(
    ({ name, needsValue }) => needsValue && !Object.hasOwn(fields, name),
  );
  if (unfilled.length > 0)
    problems.add(
      path,
      `the output requires ${unfilled.map(({ name }) => name).join(', ')}, which nothing here gives`,
    );

  return (input, runValues) => {
    const values: Record<string, Scalar> = {};
    const issues: Issue[] = [];
    for (const { info, fill, source } of fills) {
      const value = fill(input, runValues);
      if (isIssue(value)) issues.push(value);
      else if (info.needsValue && !hasContent(value))
        issues.push(fieldError('required', source, `is blank, and the output requires ${info.name}`));
      else values[info.name] = value;
    }
    return issues.length > 0 ? issues : values;
  };
}

function compileFill(field: YamlField, to: FieldInfo, { declared, from: infos }: BuildContext): Fill {
  const keys = Object.keys(given(field));
  const source = Object.keys(SOURCE_KEYS).find((key) => keys.includes(key));
  const misplaced = source && keys.find((key) => key !== source && !SOURCE_KEYS[source]?.includes(key));
  if (misplaced) throw new UsageError(`${misplaced} does not go with ${source}`);

  if (field.constant !== undefined) {
    const value = parseOutputLiteral(field.constant, to);
    return () => value;
  }
  if (field.setting !== undefined) {
    const name = field.setting;
    requireEntry('setting', name, new Map(Object.entries(declared.settings)));
    return (_, { settings }) => parseOutputLiteral(settings[name] ?? '', to);
  }
  if (field.now) {
    const pattern = choosePattern(field, to);
    return (_, { now }) => fitText(formatDate(now, pattern), to, to);
  }
  if (field.from === undefined) throw new UsageError('give one of from, constant, setting and now');
  if (!infos) throw new UsageError('a header or trailer takes a constant, a setting or now');
  const from = requireEntry('input field', field.from, infos);
  const convert = compileConversion(field, from, to, declared.lookups);
  return (input) => convert(input[from.name]);
}

export function requireEntry<T>(what: string, name: string, entries: ReadonlyMap<string, T>): T {
  const entry = entries.get(name);
  if (entry === undefined)
    throw new UsageError(`there is no ${what} ${name}${didYouMean(name, [...entries.keys()])}`);
  return entry;
}

function compileConversion(
  field: YamlField,
  from: FieldInfo,
  to: FieldInfo,
  lookups: YamlMapping['lookups'],
): Conversion {
  if (field.lookup !== undefined)
    return compileLookup(
      field,
      requireEntry('lookup', field.lookup, new Map(Object.entries(lookups))),
      from,
      to,
    );
  const isDate = (field.readAs ?? field.writeAs ?? to.datePattern) !== undefined;
  return isDate ? compileDateConversion(field, from, to) : compileCopy(from, to);
}

/** A blank stays blank, unless the lookup has a code for it. */
function compileLookup(
  { lookup, otherwise }: YamlField,
  codes: Readonly<Record<string, string>>,
  from: FieldInfo,
  to: FieldInfo,
): Conversion {
  const table = new Map<unknown, Scalar>([
    [parseLiteral('', from), parseLiteral('', to)],
    ...Object.entries(codes).map(
      ([code, meaning]) => [parseLiteral(code, from), parseOutputLiteral(meaning, to)] as const,
    ),
  ]);
  const unlisted =
    otherwise === undefined
      ? fieldError('unknown-code', from.name, `is none of the codes of the lookup ${lookup}`)
      : parseOutputLiteral(otherwise, to);
  return (value) => {
    const found = table.get(value ?? parseLiteral('', from));
    return found === undefined ? unlisted : found;
  };
}

function choosePattern({ writeAs }: YamlField, { name, datePattern, width, scale }: FieldInfo): string {
  const pattern = writeAs ?? datePattern;
  if (pattern === undefined) throw new UsageError(`${name} has no date pattern; give one with writeAs`);
  if (datePattern !== undefined && pattern !== datePattern)
    throw new UsageError(`${name} takes its dates as ${datePattern}`);
  if (scale > 0 || pattern.length > (width ?? Infinity))
    throw new UsageError(`${name} cannot hold a date as ${pattern}`);
  return pattern;
}

function compileDateConversion(field: YamlField, from: FieldInfo, to: FieldInfo): Conversion {
  const { readAs = from.datePattern, centuryStart } = field;
  const writeAs = choosePattern(field, to);
  if (readAs === undefined) throw new UsageError(`${from.name} has no date pattern; give one with readAs`);
  if (readAs !== (from.datePattern ?? readAs))
    throw new UsageError(`${from.name} has its dates as ${from.datePattern}`);
  const [lacking] = partsLacking(readAs, writeAs).filter(
    (part) => part !== 'century' || centuryStart === undefined,
  );
  if (lacking) {
    const advice =
      lacking === 'century' ? '; give centuryStart, the first of the hundred years that it can mean' : '';
    throw new UsageError(`a date as ${readAs} does not give the ${lacking} that ${writeAs} needs${advice}`);
  }
  const badDate = fieldError('bad-date', from.name, `expected a real date as ${readAs}`);
  return (value) => {
    const text = toText(value, { ...from, zeroFilled: from.kind === 'number', width: readAs.length });
    const date = isNoDate(text)
      ? noDate(writeAs, to.orZeros)
      : convertDate(text, readAs, writeAs, centuryStart);
    return date === undefined ? badDate : fitText(date, from, to);
  };
}
