import { LayoutError } from '../../common/errors/errors.js';
import type { FloatFormat, Item } from '../layout/layout.js';
import { checkFits } from '../fields/decimal.js';
import { resolveStorage, type Storage } from '../layout/storage.js';
import type { Clauses, Entry } from './entries.js';
import type { Notices, Position } from './lines.js';

/** What a copybook leaves to the machine that wrote the file. The defaults are the mainframe's. */
export interface CopybookOptions {
  readonly floatFormat?: FloatFormat;
  /** COMP-5 and IEEE fields have their low byte first. */
  readonly littleEndian?: boolean;
  /** DISPLAY numbers may stand at the left of their fields. */
  readonly looseNumbers?: boolean;
}

export interface Branch {
  readonly entry: Entry;
  readonly members: Branch[];
}

/** COBOL cannot mark digits as an identifier, so these words in a name are taken to. */
const IDENTIFIER = /(?:^|[-_])(?:SSN|SSAN|ZIP|ZIPCODE|FEIN|EIN|TIN|FIPS)\d*(?:$|[-_])/i;
const QUANTITY = /(?:^|[-_])(?:COUNT|CNT|CTR|TOTAL|TOT|HASH|SUM|AMOUNT|AMT|LEN|LENGTH)(?:$|[-_])/i;

/** Turns entries into items, and remembers where each was declared. */
export class ItemBuilder {
  readonly positions = new Map<Item, Position>();
  private hasWarnedOfFloats = false;

  constructor(
    private readonly notices: Notices,
    private readonly options: CopybookOptions,
  ) {}

  /** `taken` has the names of the group so far. An unnamed group shares them with the group around it. */
  items(branches: readonly Branch[], inherited: Clauses, taken = new Map<string, number>()): Item[] {
    const renamed = new Map<string, string>();
    return branches.map(({ entry, members }) => {
      const { value, redefines, ...own } = entry.clauses;
      const { usage, littleEndian, sign, sync } = inherited;
      const clauses = withoutUndefined({ ...(!own.usage && { usage, littleEndian }), sync, ...own });
      const isUnnamed = entry.name === 'FILLER' && !(own.occurs && members.some(hasName));
      const name = isUnnamed ? entry.name : this.uniqueName(entry, taken);
      const target = redefines && { redefines: renamed.get(redefines.toUpperCase()) ?? redefines };
      renamed.set(entry.name.toUpperCase(), name);

      const { picture, occurs } = clauses;
      const item: Item =
        members.length > 0
          ? withoutUndefined({
              name,
              picture,
              occurs,
              ...target,
              items: this.items(members, { sign, ...clauses }, isUnnamed ? taken : undefined),
            })
          : this.field(
              entry,
              { name, ...(sign && takesSign(clauses) && { sign }), ...clauses, ...target },
              value,
            );
      this.positions.set(item, entry);
      return item;
    });
  }

  private uniqueName(entry: Entry, taken: Map<string, number>): string {
    let name = entry.name;
    let count = taken.get(name) ?? 1;
    while (taken.has(name)) name = `${entry.name}-${++count}`;
    taken.set(name, 1).set(entry.name, count);
    if (name !== entry.name && entry.name !== 'FILLER')
      this.notices.warn(entry, `the group already has a ${entry.name}, so this one is called ${name}`);
    return name;
  }

  private field(entry: Entry, item: Item, value: string | undefined): Item {
    const storage = this.storage(entry, item);
    const isIdentifier =
      storage.form === 'zoned' &&
      /^9+$/.test(storage.picture.symbols) &&
      !storage.signed &&
      storage.picture.scale === 0 &&
      IDENTIFIER.test(item.name) &&
      !QUANTITY.test(item.name);
    const { floatFormat, littleEndian, looseNumbers } = this.options;
    if (storage.form === 'float' && !floatFormat && !this.hasWarnedOfFloats) {
      this.hasWarnedOfFloats = true;
      this.notices.warn(
        entry,
        "COMP-1 and COMP-2 are taken to be in IBM's hexadecimal form; pass --float ibm or --float ieee to say which",
      );
    }
    return withoutUndefined({
      ...item,
      ...(isIdentifier && { identifier: true }),
      ...(looseNumbers && storage.form === 'zoned' && { looseNumber: true }),
      ...(storage.form === 'float' && { floatFormat }),
      ...(littleEndian && (storage.form === 'float' || item.usage === 'native-binary') && { littleEndian }),
      initial: value === undefined ? undefined : initialValue(value, storage),
    });
  }

  private storage(entry: Entry, item: Item): Storage {
    try {
      return resolveStorage(item);
    } catch (error) {
      throw error instanceof LayoutError
        ? this.notices.refusal(entry, `${item.name}: ${error.message}`)
        : error;
    }
  }
}

function hasName({ entry, members }: Branch): boolean {
  return entry.name !== 'FILLER' || members.some(hasName);
}

/** A group's SIGN clause is for its signed DISPLAY fields only. */
function takesSign({ picture = '', usage = 'display' }: Clauses): boolean {
  return usage === 'display' && picture.startsWith('S');
}

/** Parses a plain VALUE clause into what is written when the field is given no value. */
function initialValue(value: string, storage: Storage): Item['initial'] {
  const repeated = /^ALL ('[^ ]'|"[^ ]"|ZERO\w*)$/i.exec(value)?.[1];
  if (repeated !== undefined) {
    const one = initialValue(repeated, storage);
    if (typeof one === 'string') return ''.padEnd(storage.length, one);
    return one === 0n ? one : undefined;
  }
  const isZero = /^ZERO/i.test(value);
  if (storage.kind === 'text') {
    const quote = /^['"]/.exec(value)?.[0];
    if (!quote) return isZero ? '0'.repeat(storage.length) : undefined;
    const text = value
      .slice(1, -1)
      .replaceAll(quote + quote, quote)
      .trimEnd();
    return text !== '' && text.length <= storage.length ? text : undefined;
  }
  const [, sign, whole = '', fraction = ''] = /^([+-]?)(\d*)(?:\.(\d+))?$/.exec(isZero ? '0' : value) ?? [];
  if (sign === undefined || storage.kind === 'float' || fraction.length > storage.picture.scale)
    return undefined;
  const units = BigInt(sign + whole + fraction.padEnd(storage.picture.scale, '0'));
  return checkFits(units, storage) ? undefined : units;
}

function withoutUndefined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}
