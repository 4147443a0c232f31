import type { FieldRule, FieldTest, Item } from '../../record/layout/layout.js';
import { type Storage, resolveStorage } from '../../record/layout/storage.js';
import { parseDecimal } from '../../common/values/money.js';
import { type KeyPath, given, type Problems } from '../../common/yaml/problems.js';
import type { YamlField, YamlRule } from './schema.js';
import { listItemNames } from './select.js';

/** The keys that a field in YAML shares with an `Item`, and that need no conversion. */
const PLAIN_KEYS = [
  'usage',
  'sign',
  'justified',
  'blankWhenZero',
  'sync',
  'floatFormat',
  'littleEndian',
  'looseNumber',
  'redefines',
  'slack',
  'zeroFilledTo',
  'personal',
  'headings',
  'description',
] as const;

const NOT_FOR_GROUPS = [
  'required',
  'oneOf',
  'codes',
  'min',
  'max',
  'characters',
  'pattern',
  'date',
  'ssn',
  'rules',
  'initial',
  'constant',
  'usage',
] as const;

/** Builds layout items from the fields of a YAML layout. */
export class FieldBuilder {
  /** The key path of each item, for errors that are found when the record is laid out. */
  readonly paths = new Map<Item, KeyPath>();

  constructor(
    private readonly problems: Problems,
    private readonly codeLists: Readonly<Record<string, readonly string[]>>,
  ) {}

  buildItems(fields: readonly YamlField[], path: KeyPath): Item[] {
    return fields.map((field, index) => this.buildItem(field, [...path, index]));
  }

  /** A copybook's items, with what the layout adds to some of them by name. */
  amendItems(items: readonly Item[], fields: readonly YamlField[], path: KeyPath): Item[] {
    fields.forEach(({ name }, index) =>
      this.problems.knows([...path, index, 'name'], 'field', name, listItemNames(items)),
    );
    const amend = (item: Item): Item =>
      fields.reduce(
        (base, field, index) =>
          field.name === item.name ? this.buildItem(field, [...path, index], base) : base,
        item.items ? { ...item, items: item.items.map(amend) } : item,
      );
    return items.map(amend);
  }

  private buildItem(field: YamlField, path: KeyPath, base?: Item): Item {
    const { name, occurs, fields } = field;
    const stored: Item = {
      ...base,
      name,
      ...given({
        ...Object.fromEntries(PLAIN_KEYS.map((key) => [key, field[key]])),
        picture: this.choosePicture(field, path, base),
        identifier: field.identifier ?? (field.digits === undefined ? undefined : true),
        occurs: occurs && { ...occurs, min: occurs.min ?? (occurs.dependingOn ? 0 : occurs.max) },
        items: fields && this.buildItems(fields, [...path, 'fields']),
      }),
    };
    const item = stored.items ? this.checkGroup(stored, field, path) : this.withRules(stored, field, path);
    this.paths.set(item, path);
    return item;
  }

  private choosePicture(
    { picture, width, digits, date, constant }: YamlField,
    path: KeyPath,
    base?: Item,
  ): string | undefined {
    if ([picture, width, digits].filter((each) => each !== undefined).length > 1)
      this.problems.add(path, 'give only one of picture, width and digits');
    if (digits !== undefined) return `9(${digits})`;
    const length = width ?? (base ? undefined : (date ?? constant)?.length);
    return picture ?? (length === undefined ? undefined : `X(${length})`);
  }

  private checkGroup(item: Item, field: YamlField, path: KeyPath): Item {
    const key = NOT_FOR_GROUPS.find((each) => field[each] !== undefined);
    if (key) this.problems.add([...path, key], 'this is for a field, and not for a group');
    return item;
  }

  private withRules(item: Item, field: YamlField, path: KeyPath): Item {
    if (!item.picture && item.usage !== 'float' && item.usage !== 'double') {
      this.problems.add(path, `${item.name} needs a picture, a width, digits or fields`);
      return item;
    }
    const storage = this.problems.attempt([...path, 'picture'], () => resolveStorage(item));
    if (!storage) return item;
    const { constant, initial = constant } = field;
    const rules: FieldRule[] = [
      ...(item.rules ?? []),
      ...(constant === undefined ? [] : [{ required: true as const }, { oneOf: [constant] }]),
      ...this.buildTests(field, storage, path),
      ...(field.rules ?? []).flatMap((rule, index) =>
        this.buildRule(rule, storage, [...path, 'rules', index]),
      ),
    ];
    const isNumber = storage.kind === 'number' && initial !== undefined;
    return {
      ...item,
      ...given({
        initial: isNumber ? this.parseNumber(initial, storage, [...path, 'initial']) : initial,
        rules: rules.length > 0 ? rules : undefined,
      }),
    };
  }

  private buildRule(rule: YamlRule, storage: Storage, path: KeyPath): FieldRule[] {
    const tests = this.buildTests(rule, storage, path);
    if (tests.length === 0) this.problems.add(path, 'the rule tests nothing');
    return tests.map((test) => ({ ...test, ...given({ severity: rule.severity, code: rule.code }) }));
  }

  private buildTests(rule: YamlRule, storage: Storage, path: KeyPath): FieldTest[] {
    const { required, oneOf, codes, characters, pattern, called, leftJustified, date, orZeros, ssn } = rule;
    const [min, max] = (['min', 'max'] as const).map((key) =>
      rule[key] === undefined ? undefined : this.parseNumber(rule[key], storage, [...path, key]),
    );
    const isListed =
      codes !== undefined &&
      this.problems.knows([...path, 'codes'], 'code list', codes, Object.keys(this.codeLists));
    if (date && storage.form !== 'packed' && storage.form !== 'binary' && date.length > storage.length)
      this.problems.add(
        [...path, 'date'],
        `the pattern has ${date.length} characters, and the field has ${storage.length}`,
      );
    if (pattern !== undefined && !isRegExp(pattern))
      this.problems.add([...path, 'pattern'], 'this is not a regular expression');
    const tests: (FieldTest | false | undefined)[] = [
      required && { required },
      oneOf && { oneOf },
      isListed && { oneOf: this.codeLists[codes] ?? [] },
      (min ?? max) !== undefined && given({ min, max }),
      characters !== undefined && { characters, called: called ?? `only the characters "${characters}"` },
      pattern !== undefined && { pattern, called: called ?? `text like ${pattern}` },
      leftJustified && { leftJustified },
      date !== undefined && given({ date, orZeros }),
      ssn && { ssn },
    ];
    return tests.filter((test) => test !== undefined && test !== false);
  }

  private parseNumber(text: string, { picture }: Storage, path: KeyPath): bigint | undefined {
    return (
      parseDecimal(text, picture.scale) ??
      this.problems.add(path, `expected a number with at most ${picture.scale} decimal places`)
    );
  }
}

function isRegExp(pattern: string): boolean {
  try {
    return Boolean(new RegExp(pattern, 'u'));
  } catch {
    return false;
  }
}
