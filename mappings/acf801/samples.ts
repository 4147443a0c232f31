import { addMonths, formatDate, type Random, type RecordToWrite } from '#sdk/format';
import { listCounties } from '../shared/federal/counties.js';
import { span } from '../shared/federal/elements.js';
import { answers, drawnValues, type Drawn } from '../shared/federal/synthetic.js';
import { FIELDS } from './rules/elements.js';

export const SAMPLE_STATE = { postal: 'MD', fips: '24' };
const SAMPLE_MONTH = '2025-09-01';

interface DrawnFamily {
  readonly family: Drawn;
  readonly children: readonly { readonly child: Drawn; readonly settings: readonly Drawn[] }[];
}

const monthsBefore = (day: string, months: number): string => formatDate(addMonths(day, -months), 'yyyyMM');

/** Draws the families of the month that `day` is in. Nobody has an SSN, and children have state-assigned numbers. */
function* drawFamilies(random: Random, day: string, count: number): Iterable<DrawnFamily> {
  const period = formatDate(day, 'yyyyMM');
  const counties = listCounties(SAMPLE_STATE.fips, period);
  const flag = (probability: number): number => Number(random.chance(probability));
  for (let serial = 1; serial <= count; serial += 1) {
    const childIsHead = random.chance(0.04);
    const children = span(1, childIsHead ? 1 : random.pick([1, 1, 1, 2, 2, 3])).map((order) => ({
      child: {
        17: serial * 10 + order,
        18: flag(0.2),
        24: random.integer(1, 2),
        25: monthsBefore(day, random.integer(3, 120)),
        ...answers(span(19, 23), random.pick([19, 20, 21, 21, 21, 21, 22, 23, 23, 23, 23])),
      },
      settings: span(1, random.chance(0.9) ? 1 : random.integer(2, 3)).map(() => ({
        26: random.pick([1, 2, 3, 4, 4, 4, random.integer(5, 11)]),
        27: random.integer(200, 950),
        28: random.integer(40, 200),
      })),
    }));
    const common = {
      1: period,
      2: 500_000 + serial,
      4: random.pick(counties).fips,
      8: monthsBefore(day, random.integer(0, 36)),
    };
    const single = flag(0.85);
    const family: Drawn = childIsHead
      ? { 5: 9, 6: 4, 16: 1 }
      : {
          5: single,
          6: random.pick([1, 1, 1, 1, 2, 3]),
          7: random.integer(0, 150),
          9: random.integer(900, 4_200),
          10: flag(0.85),
          11: flag(0.15),
          12: flag(0.05),
          13: flag(0.12),
          14: flag(0.55),
          15: flag(0.08),
          16: children.length + 2 - single,
        };
    yield { family: { ...common, ...family }, children };
  }
}

/** A month with `count` families. */
export function* sampleRecords(random: Random, count: number): Iterable<RecordToWrite> {
  const CONTACT = '#Child Care Data Office#(555) 555-0100#(555) 555-0101#childcare@example.gov';
  const PERIOD = formatDate(SAMPLE_MONTH, 'yyyyMM');
  yield { type: 'summary', values: { PERIOD, FAMILIES: BigInt(count), 'SECOND-COUNT': 0n, CONTACT } };
  for (const { family, children } of drawFamilies(random, SAMPLE_MONTH, count)) {
    yield { type: 'family', values: drawnValues(FIELDS.family, family) };
    for (const { child, settings } of children) {
      yield { type: 'child', values: drawnValues(FIELDS.child, child) };
      for (const setting of settings) yield { type: 'setting', values: drawnValues(FIELDS.setting, setting) };
    }
  }
}

/** The demo's extract, with one row for each setting. */
export function* drawCases(random: Random, day: string, count: number): Iterable<Drawn> {
  for (const { family, children } of drawFamilies(random, day, count))
    for (const { child, settings } of children)
      yield* settings.map((setting) => ({ ...family, ...child, ...setting }));
}
