import type { Item, Usage } from '../../record/layout/layout.js';
import { resolveStorage } from '../../record/layout/storage.js';
import type { Format, RecordType, Selector } from '../model/format.js';
import { formatDecimal } from '../../common/values/money.js';

const SEQUENCE_AREA = ' '.repeat(6);
const LAST_COLUMN = 72;
const CLAUSE_COLUMN = 44;
const DEEPEST_INDENT = 24;
const LONGEST_LITERAL = 50;

const USAGES: Readonly<Record<Usage, string | undefined>> = {
  display: undefined,
  binary: 'COMP',
  'native-binary': 'COMP-5',
  packed: 'COMP-3',
  float: 'COMP-1',
  double: 'COMP-2',
};

/** A copybook in fixed format. Rules and totals have no place in a copybook, so they are left out. */
export function toCopybook(format: Format): string {
  const { id, title, provenance, encoding, framing, records } = format;
  const rules =
    records.length > 1 && !format.identify
      ? records.map((type) => `--select ${recordName(type)}${condition(type.when)}`)
      : [];
  const lines = [
    ...comment(`${id}: ${title}`),
    ...comment(`The layout is ${provenance}. It is written as ${encoding}, ${framing}.`),
    ...(rules.length > 0 ? ['To tell the records apart, pass:', ...rules].flatMap(comment) : []),
    ...records.flatMap((type) => [
      `${SEQUENCE_AREA} 01  ${recordName(type)}.`,
      ...type.items.flatMap((item) => entries(item, 1)),
    ]),
  ];
  return `${lines.join('\n')}\n`;
}

function cobolName(name: string): string {
  const word = name.replace(/[^A-Za-z\d_-]+/g, '-').replace(/^[-_]+|[-_]+$/g, '');
  return /[A-Za-z]/.test(word) ? word : `F-${word}`;
}

/** Adds `-RECORD` to a name in lower case, because names such as `detail` are reserved words in COBOL. */
function recordName({ name }: RecordType): string {
  return name === name.toUpperCase()
    ? cobolName(name)
    : `${cobolName(name)
        .toUpperCase()
        .replace(/-RECORD$/, '')}-RECORD`;
}

function condition(when: Selector | undefined): string {
  if (!when) return '';
  if ('field' in when) return `:${cobolName(when.field)}=${when.oneOf.join(',')}`;
  return 'length' in when ? `:length=${when.length}` : `:${when.position}`;
}

function comment(text: string): string[] {
  return wrap(`${SEQUENCE_AREA}*`, text.split(/\s+/), `${SEQUENCE_AREA}*`);
}

/** Fills lines up to the last column of code. A long word takes a shorter indent so that it fits. */
function wrap(start: string, words: readonly string[], continuation: string): string[] {
  const lines = [start];
  for (const word of words) {
    const line = lines.pop() ?? '';
    const fits = line.length + 1 + word.length <= LAST_COLUMN;
    lines.push(
      ...(fits
        ? [`${line} ${word}`]
        : [line.trimEnd(), `${continuation.slice(0, Math.max(10, LAST_COLUMN - 1 - word.length))} ${word}`]),
    );
  }
  return lines;
}

function entries(item: Item, depth: number): string[] {
  const level = String(depth <= 5 ? depth * 5 : depth + 20).padStart(2, '0');
  const indent = ' '.repeat(Math.min(DEEPEST_INDENT, 7 + depth * 4));
  const words = clauses(item);
  const name =
    words.length > 0 ? cobolName(item.name).padEnd(CLAUSE_COLUMN - indent.length - 5) : cobolName(item.name);
  const ended = [name, ...words].map((word, index) => (index === words.length ? `${word}.` : word));
  return [
    ...wrap(`${indent}${level} `, ended, ' '.repeat(CLAUSE_COLUMN - 1)),
    ...(item.items ?? []).flatMap((member) => entries(member, depth + 1)),
  ];
}

function clauses(item: Item): string[] {
  const { redefines, picture, usage = 'display', sign, justified, blankWhenZero, sync, occurs } = item;
  const counter = occurs?.dependingOn
    ?.split(/\s+(?:OF|IN)\s+/i)
    .map(cobolName)
    .join(' OF ');
  return [
    redefines && ['REDEFINES', cobolName(redefines)],
    picture && `PIC ${picture}`,
    USAGES[usage],
    sign && `SIGN ${sign.position.toUpperCase()}${sign.separate ? ' SEPARATE' : ''}`,
    justified && 'JUSTIFIED RIGHT',
    blankWhenZero && 'BLANK WHEN ZERO',
    sync && 'SYNC',
    occurs &&
      (counter
        ? [`OCCURS ${occurs.min} TO ${occurs.max} TIMES`, 'DEPENDING ON', ...counter.split(' ')]
        : `OCCURS ${occurs.max} TIMES`),
    valueClause(item),
  ].flatMap((clause) => clause || []);
}

function valueClause(item: Item): string[] | undefined {
  const { initial } = item;
  if (initial === undefined) return undefined;
  const { kind, picture, length } = resolveStorage(item);
  if (typeof initial === 'bigint') return [`VALUE ${formatDecimal(initial, picture.scale)}`];
  if (initial.trim() === '') return kind === 'text' ? ['VALUE SPACES'] : undefined;
  if (kind !== 'text') return [`VALUE ${initial}`];
  const [first = ''] = initial;
  if (length > 3 && initial === first.repeat(length)) return ['VALUE ALL', literal(first)];
  return [
    'VALUE',
    ...(initial.match(new RegExp(`.{1,${LONGEST_LITERAL / 2}}`, 'gs')) ?? []).flatMap((part, index) =>
      index > 0 ? ['&', literal(part)] : literal(part),
    ),
  ];
}

function literal(text: string): string {
  if (text === '\0') return 'LOW-VALUES';
  return `'${text.replaceAll("'", "''")}'`;
}
