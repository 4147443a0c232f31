import { z } from 'zod';
import { formatCents, formatDate } from '#sdk/format';
import { editCounters, rejected, setting, used, type At, type Run } from '#sdk/mapping';
import type { DebtCollection, Post } from '../../shared/debts.js';
import { cutToWidth, toPlainUpper } from '../../shared/text.js';
import { CASH_BATCH_LINES, CASH_DATE_PATTERN, NEGATIVE_FLAG, type crsCash } from '../formats/cash.js';

const OBLIGATION_ID = /^[ -~]{1,13}$/;
const PLAIN_TEXT = /^[ -~]*$/;
const LARGEST_LINE = 999_999_999_99n;

type CashRun = Omit<
  Run<never, { cash: { format: typeof crsCash } }, { firstBatch: number; lastBatch: number }>,
  'inputs'
>;

/** Each source of cash has a range of its own, so that two files of one day never share a batch number. */
export function batchSettings(first: number, last: number) {
  const batchNumber = setting.count().pipe(z.number().min(1).max(999));
  return { firstBatch: batchNumber.default(first), lastBatch: batchNumber.default(last) };
}

export const batchEditor = editCounters({
  collection: 'counters',
  titles: { batch: 'the last cash batch that went to CRS' },
  max: 999,
});

/**
 * Writes what `collect` posts as CRS's cash file: the payments, then the reversals. They never share a batch,
 * because a batch's total has no sign.
 */
export function writeCashBatches(run: CashRun, collect: (post: Post) => void): void {
  const waiting = { payment: run.spill<CashLine>(), reversal: run.spill<CashLine>() };
  let count = 0;
  collect((collections, at) => {
    const lines = collections.filter(({ kind }) => kind !== 'over-collection');
    const problem = lines.map(checkFitsLine).find(Boolean);
    if (problem) return rejected('does-not-fit', ...problem);
    // The lines are written at the end, so ask now whether this record may be written for at all.
    run.outputs.cash.write();
    for (const line of lines) {
      const queue = line.kind === 'reversal' ? waiting.reversal : waiting.payment;
      queue.set(String(count++).padStart(12, '0'), cashLine(line, at));
    }
    return used;
  });

  for (const queue of [waiting.payment, waiting.reversal]) {
    let index = 0;
    let batch = '';
    for (const [, line] of queue.entries()) {
      const place = index++ % CASH_BATCH_LINES;
      if (place === 0) batch = openBatch(run);
      const numbers = { 'CV-CRJNUM': `CR${batch}`, 'CV-LINENUM': threeDigits(place + 1) };
      run.outputs.cash.write({ _record: 'detail', ...numbers, ...line });
    }
  }
}

/** Finds what a cash line cannot hold. Lines are written at the end, when their record can no longer be rejected. */
function checkFitsLine({
  debtId = '',
  amount,
  reference,
}: DebtCollection): [field: string, why: string] | undefined {
  if (!OBLIGATION_ID.test(debtId))
    return ['CV-OBL-ID', 'the debt number is no CRS obligation id, which has at most 13 plain characters'];
  if (amount > LARGEST_LINE)
    return ['CV-CRJ-AMOUNT', `the amount is more than the ${formatCents(LARGEST_LINE)} that a line holds`];
  if (!PLAIN_TEXT.test(reference)) return ['CV-PAYMENTFROM', 'the trace number is not plain text'];
  return undefined;
}

type CashLine = ReturnType<typeof cashLine>;

function cashLine(collection: DebtCollection, at: At) {
  const { source, kind, reference, cycle } = collection;
  return {
    'CV-ORIGDATE': formatDate(collection.date, CASH_DATE_PATTERN),
    'CV-PAYMENTFROM': [source, reference, cycle && `CYCLE ${cycle}`].filter(Boolean).join(' '),
    'CV-SSN': collection.ssn,
    'CV-NAME': payerName(collection, at),
    'CV-PMTTYPE': kind === 'reversal' ? 'REV' : 'PMT',
    'CV-NEGFLAG': kind === 'reversal' ? NEGATIVE_FLAG : '',
    'CV-CRJ-AMOUNT': collection.amount,
    'CV-OBL-ID': collection.debtId,
  };
}

/** CRS posts by obligation id, so a name that cannot be written is no reason to keep money from its account. */
function payerName({ lastName, firstName }: DebtCollection, at: At): string {
  const name = toPlainUpper([lastName, firstName].filter(Boolean).join(', '));
  if (PLAIN_TEXT.test(name)) return cutToWidth(name, 21, 'CV-NAME', at);
  const message = 'has a character with no plain form, so it is left blank';
  at.remark({ severity: 'warning', code: 'name-dropped', field: 'CV-NAME', message });
  return '';
}

function openBatch({ state, settings: { firstBatch, lastBatch }, outputs, now }: CashRun): string {
  const counters = state.collection<number>('counters');
  const next = (counters.get('batch') ?? 0) + 1;
  const batch = next < firstBatch || next > lastBatch ? firstBatch : next;
  const date = formatDate(now, CASH_DATE_PATTERN);
  outputs.cash.write({ _record: 'header', 'CV-DOCUMENT-DATE': date, 'CV-A8-NUM': threeDigits(batch) });
  counters.set('batch', batch);
  return threeDigits(batch);
}

function threeDigits(number: number): string {
  return String(number).padStart(3, '0');
}
