import fc from 'fast-check';
import { expect, test } from 'vitest';
import { efundsToCrs } from '../../../mappings/efunds/efunds-to-crs.js';
import { map } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';
import { isLongRun, seeded, SEEDS } from '../seeds.js';
import { Fsis, KEYINGS, type Cells, type Row } from './fsis.js';
import { Site, type Arrival } from './site.js';
import { writeDebits, type Debit } from './vendor.js';

const HOUSEHOLDS = 8;
const NIGHTS = 16;
const DAYS_APART = 4;

const exactly = (length: number) => ({ minLength: length, maxLength: length });

const night = fc.record({
  keyings: fc.array(fc.constantFrom(...KEYINGS), exactly(HOUSEHOLDS)),
  delivery: fc.constantFrom('whole', 'whole', 'in two parts', 'after the next'),
  damagedRows: fc.array(fc.nat(20), { maxLength: 3 }),
  isSavedAgain: fc.boolean(),
  /** Which earlier file comes again, and whether FSIS has marked its issuances as issued by then. */
  repeat: fc.option(fc.record({ file: fc.nat(NIGHTS), showsIssued: fc.boolean() }), { freq: 2 }),
  staffCatchUp: fc.boolean(),
});
type Night = typeof night extends fc.Arbitrary<infer T> ? T : never;

function arrive(row: Row): Arrival {
  return { row, cells: row.cells };
}

function damage({ row, cells }: Arrival): Arrival {
  const faults: Cells[] =
    row.table === 'cases'
      ? [{ zip: '' }, { ssn: '89901-X' }]
      : [{ amount: '1O0' }, { status: `0${cells.status}` }];
  return { row, cells: { ...cells, ...faults[row.serial % 2] }, isDamaged: true };
}

/** A spreadsheet drops the zeros of whatever looks like a number, and a typist ignores case. */
function saveAgain(arrival: Arrival): Arrival {
  const saved = Object.entries(arrival.cells).map(([name, text]) => [
    name,
    /^\d+$/.test(text) && name !== 'status' ? String(Number(text)) : text.replace(/(?<=^\d+)A$/, 'a'),
  ]);
  return { ...arrival, cells: Object.fromEntries(saved) };
}

function markIssued(arrival: Arrival): Arrival {
  return arrival.cells.status === '0' ? { ...arrival, cells: { ...arrival.cells, status: '1' } } : arrival;
}

async function play(nights: readonly Night[], givesKeyedDates: boolean): Promise<Site> {
  const fsis = new Fsis(givesKeyedDates);
  const site = new Site();
  const delivered: Arrival[][] = [];
  let late: Arrival[] = [];
  let clockMs = Date.parse('2026-03-02T08:00:00Z');

  async function deliver(file: Arrival[]) {
    if (file.length > 0) await site.run(file, new Date((clockMs += 60_000)).toISOString().slice(0, 19));
  }
  async function catchUp() {
    const rows = [...site.toCorrect].sort((a, b) => a.serial - b.serial);
    site.toCorrect.clear();
    await deliver(rows.map(arrive));
  }

  for (const { keyings, delivery, damagedRows, isSavedAgain, repeat, staffCatchUp } of nights) {
    clockMs += DAYS_APART * 86_400_000;
    const file = fsis
      .key(new Date(clockMs).toISOString().slice(0, 10), keyings)
      .map(arrive)
      .map((arrival, index) => (damagedRows.includes(index) ? damage(arrival) : arrival))
      .map((arrival) => (isSavedAgain ? saveAgain(arrival) : arrival));

    // Without dates nothing can tell that a row of a case, never seen before, is old. So only issuances are late then.
    const isLate = ({ row }: Arrival, index: number) =>
      (givesKeyedDates || row.table === 'issuances') &&
      (delivery === 'after the next' || (delivery === 'in two parts' && index >= file.length / 2));
    for (const part of [file.filter((each, index) => !isLate(each, index)), late]) {
      await deliver(part);
      delivered.push(part);
    }
    late = file.filter(isLate);

    if (repeat) {
      const again = delivered[repeat.file % delivered.length]!.map(saveAgain);
      await deliver(repeat.showsIssued ? again.map(markIssued) : again);
    }
    if (staffCatchUp) await catchUp();
  }

  await deliver(late);
  for (let round = 0; round < 3; round++) await catchUp();
  site.checkEnd();
  return site;
}

test('FSIS and eFunds agree through two bad months', { timeout: 40_000 * SEEDS }, async () => {
  const totals: Record<string, number> = {};
  let history = 0;
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.array(night, exactly(NIGHTS))), async (nights) => {
      const { counts } = await play(nights, history++ % 2 === 1);
      for (const [name, count] of Object.entries(counts)) totals[name] = (totals[name] ?? 0) + count;
    }),
    { ...seeded(), endOnFailure: true },
  );
  for (const count of Object.values(totals)) expect(count).toBeGreaterThan(0);
  if (isLongRun) console.log(`eFunds, ${SEEDS} histories:`, totals);
});

test("each of the vendor's transactions reaches CRS once", { timeout: 10_000 * SEEDS }, async () => {
  const file = fc.record({
    amounts: fc.array(fc.integer({ min: 1, max: 400_00 }), { maxLength: 4 }),
    repeatsLast: fc.boolean(),
    comes: fc.constantFrom('once', 'twice', 'before its turn'),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(file, exactly(6)), async (plans) => {
      const stateFolder = scratchFolder();
      const taken: Debit[] = [];
      const files = plans.map(({ amounts, repeatsLast }, index) => {
        const repeated = repeatsLast
          ? taken.slice(-1).map((debit) => ({ ...debit, id: `00${debit.id}` }))
          : [];
        const fresh = amounts.map((cents, at): Debit => ({
          id: `T${index}-${at}`,
          kind: at % 2 ? 'RP' : 'EX',
          cents,
        }));
        taken.push(...fresh);
        return {
          text: writeDebits(index + 1, [...repeated, ...fresh]),
          total: taken.reduce((sum, { cents }) => sum + cents, 0),
        };
      });

      let posted = 0;
      async function post(text: string) {
        const { outputs } = await map(
          efundsToCrs,
          { expungements: text },
          { stateFolder, reportFolder: undefined },
        );
        for (const { amount = '0' } of outputs) posted += Math.round(Number(amount) * 100);
      }
      for (const [index, { text, total }] of files.entries()) {
        if (index > 0 && plans[index + 1]?.comes === 'before its turn') await post(files[index + 1]!.text);
        await post(text);
        if (plans[index]!.comes === 'twice') await post(text);
        expect(posted).toBe(total);
      }
    }),
    { ...seeded(), endOnFailure: true },
  );
});
