import type { FieldRule, Item } from '../../record/layout/layout.js';
import { recordLength } from '../../record/layout/placement.js';
import { fullSize, type Slot, compileStructure } from '../../record/layout/structure.js';
import type { Control, Format, Provenance, RecordType } from '../model/format.js';
import { formatDecimal } from '../../common/values/money.js';

const PROVENANCE: Readonly<Record<Provenance, string>> = {
  published: 'published by the partner',
  derived: 'derived from published widths; confirm it with the partner',
  provisional: 'provisional, because none is public; confirm or replace it before sending',
};

/** The format's reference page. */
export function toMarkdown(format: Format): string {
  const { id, title, records, controls = [], assumptions = [] } = format;
  const blocks = [
    `# ${id}`,
    `${escapeText(title).replace(/\.$/, '')}.`,
    list(facts(format)),
    ...(assumptions.length > 0 ? ['## Assumptions', list(assumptions.map(escapeText))] : []),
    ...(controls.length > 0
      ? ['## Control totals', table(['Record', 'Field', 'States'], controls.map(controlRow))]
      : []),
    ...records.flatMap((type) => [`## Record ${code(type.name)}`, describeRecord(type), fieldTable(type)]),
  ];
  return `${blocks.join('\n\n')}\n`;
}

function escapeText(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/[\\<*[\]`]|(?<!\w)_|_(?!\w)/g, '\\$&');
}

function code(text: string): string {
  if (text.trim() === '') return 'blank';
  return text.includes('`') ? escapeText(text) : `\`${text.replace(/\p{Cc}/gu, '?')}\``;
}

function list(items: readonly string[]): string {
  return items.map((item) => `- ${item}`).join('\n');
}

function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [headings, headings.map(() => '---'), ...rows].map(line).join('\n');
}

function facts(format: Format): string[] {
  const { provenance, source, encoding, framing, fixedLength, datasetName, sheet, amount, refusesEbcdic } =
    format;
  return [
    `Layout: ${PROVENANCE[provenance]}`,
    source && `Source: ${escapeText(source)}`,
    `Written as: ${code(encoding)}, ${format.delimiting ? 'with delimiters of its own' : code(framing)}`,
    fixedLength && `Record length in fixed framing: ${fixedLength}`,
    refusesEbcdic && `EBCDIC is refused: ${escapeText(refusesEbcdic)}`,
    datasetName && `Dataset name: ${code(datasetName)}`,
    sheet && `Sheet in a workbook: ${code(sheet)}`,
    amount && `Amount that is accounted for: ${code(amount)}`,
    format.replacesList && "Each file replaces the partner's whole list",
    format.movesMoney && 'The partner posts the file to accounts, so it must never be sent twice',
  ].flatMap((fact) => fact || []);
}

function controlRow(control: Control): string[] {
  const { record, field, of, sum, where, unsigned } = control;
  const records = of ? `${of.map(code).join(', ')} records` : 'detail records';
  const total = sum ? `The sum of ${code(sum)} in the ${records}` : `The number of ${records}`;
  const ownRule = control.share ? ", by the format's own rule" : '';
  const narrowed = where ? ` whose ${code(where.field)} is ${where.oneOf.map(code).join(' or ')}` : ownRule;
  return [code(record), code(field), `${total}${narrowed}${unsigned ? ', without its sign' : ''}`];
}

function describeRecord(type: RecordType): string {
  const { role, when, repeats, optional, unique, ignored } = type;
  return [
    `A ${role} record of ${recordLength(type)} columns.`,
    when && 'field' in when && `Its ${code(when.field)} is ${when.oneOf.map(code).join(' or ')}.`,
    when && 'position' in when && `It is the ${when.position} record of the file.`,
    when && 'length' in when && 'It is told by its length.',
    repeats && 'It may repeat.',
    optional && 'It may be absent.',
    unique && `No two have the same ${unique.map(code).join(' and ')}.`,
    ignored && `It is filtered: ${escapeText(ignored)}.`,
  ]
    .flatMap((sentence) => sentence || [])
    .join(' ');
}

function fieldTable(type: RecordType): string {
  const toRows = (slot: Slot): string[][] => {
    const { item, offset, storage } = slot;
    const first = offset + 1;
    const last = offset + fullSize(slot);
    const picture = [item.picture && code(item.picture), item.usage !== 'display' && item.usage]
      .filter(Boolean)
      .join(' ');
    const rules = item.rules?.map((rule) => describeRule(rule, storage?.picture.scale ?? 0)) ?? [];
    const row = [
      first === last ? `${first}` : `${first}-${last}`,
      code(item.name),
      storage ? picture : 'group',
      rules.join('; '),
      notes(item).join('; '),
    ];
    return [row, ...slot.areas.flat().flatMap(toRows)];
  };
  return table(
    ['Columns', 'Field', 'Picture', 'Rules', 'Notes'],
    compileStructure(type).root.areas.flat().flatMap(toRows),
  );
}

function notes(item: Item): string[] {
  const { description, occurs, redefines, sign, headings, personal, items, zeroFilledTo } = item;
  return [
    description && escapeText(description).replace(/\.$/, ''),
    occurs &&
      (occurs.dependingOn
        ? `up to ${occurs.max} entries, counted by ${code(occurs.dependingOn)}`
        : `${occurs.max} entries`),
    occurs && items && 'the columns of its fields are those of the first entry',
    redefines && `redefines ${code(redefines)}`,
    sign && `sign ${sign.position}${sign.separate ? ', separate' : ''}`,
    headings?.length && `also headed ${headings.map(code).join(', ')}`,
    zeroFilledTo && `digits from a table are zero-filled to ${zeroFilledTo}`,
    personal && 'personal',
  ].flatMap((note) => note || []);
}

function describeRule(rule: FieldRule, scale: number): string {
  const marks = [
    rule.severity === 'warning' && 'warning',
    rule.code && `code ${escapeText(rule.code)}`,
  ].filter(Boolean);
  return describeTest(rule, scale) + (marks.length > 0 ? ` (${marks.join(', ')})` : '');
}

function describeTest(rule: FieldRule, scale: number): string {
  if ('required' in rule) return 'required';
  if ('oneOf' in rule) return `${rule.oneOf.length > 1 ? 'one of ' : ''}${rule.oneOf.map(code).join(', ')}`;
  if ('called' in rule) return escapeText(rule.called);
  if ('leftJustified' in rule) return 'left-justified';
  if ('date' in rule) return `a date or time as ${code(rule.date)}${rule.orZeros ? ', or zeros' : ''}`;
  if ('ssn' in rule) return 'a possible SSN';
  const bound = (words: string, units: bigint | undefined): string[] =>
    units === undefined ? [] : [`${words} ${formatDecimal(units, scale)}`];
  return [...bound('at least', rule.min), ...bound('at most', rule.max)].join(' and ');
}
