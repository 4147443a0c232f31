import { addDays, addMonths, formatDate, type Random, type RecordToWrite } from '#sdk/format';
import { listCounties } from '../shared/federal/counties.js';
import { listFields, span } from '../shared/federal/elements.js';
import { answers, drawnValues, type Drawn } from '../shared/federal/synthetic.js';
import { ADOPTION, FOSTER_CARE, PERIOD_FIELD } from './rules/elements.js';
import { lastDayOf } from './rules/period.js';

export const SAMPLE_STATE = { postal: 'FL', fips: '12' };
const SAMPLE_PERIOD = '202509';
const RACES = ['000010', '000010', '000010', '001000', '001000', '001010', '010000', '100000', '000001'];

const compact = (day: string): string => formatDate(day, 'yyyyMMdd');
const yearsBefore = (day: string, years: number): number => Number(day.slice(0, 4)) - years;

export function* drawFosterCare(random: Random, period: string, count: number): Iterable<Drawn> {
  const end = lastDayOf(period);
  const counties = listCounties(SAMPLE_STATE.fips, period);
  for (let serial = 1; serial <= count; serial += 1) {
    const removal = addDays(end, -random.integer(100, 1_000));
    const birth = addDays(removal, -random.integer(1, 15 * 365));
    const isDisabled = random.chance(0.2);
    yield {
      1: SAMPLE_STATE.fips,
      2: period,
      3: random.pick(counties).fips,
      4: 100_000 + serial,
      5: compact(addDays(end, -random.integer(60, 99))),
      6: compact(birth),
      7: random.integer(1, 2),
      8: random.pick(RACES),
      9: random.pick([1, 2, 2, 2]),
      10: isDisabled ? 1 : 2,
      16: 2,
      17: 0,
      ...answers(span(11, 15), isDisabled ? random.integer(11, 15) : 0),
      18: compact(removal),
      19: 1,
      21: compact(removal),
      22: compact(addDays(removal, random.integer(0, 20))),
      23: compact(addDays(removal, random.integer(0, 40))),
      24: random.integer(1, 4),
      25: 2,
      ...answers(span(26, 40), 28, random.integer(26, 40)),
      42: 2,
      43: random.integer(1, 7),
      44: 3,
      45: yearsBefore(birth, random.integer(17, 40)),
      ...placement(random, end),
      ...discharge(random, end),
      ...answers(span(59, 65), 63, random.integer(59, 64)),
      66: random.integer(400, 1_200),
    };
  }
}

function placement(random: Random, end: string): Drawn {
  const nobody = { 52: '000000', 53: 0, 54: '000000', 55: 0 };
  if (random.chance(0.15)) return { 41: random.integer(4, 6), 49: 0, ...nobody };
  const single = { ...nobody, 41: random.integer(1, 3), 49: 3, 50: yearsBefore(end, random.integer(28, 65)) };
  const first = { ...single, 52: random.pick(RACES), 53: 2 };
  if (random.chance(0.4)) return first;
  return { ...first, 49: 1, 51: yearsBefore(end, random.integer(28, 65)), 54: random.pick(RACES), 55: 2 };
}

function discharge(random: Random, end: string): Drawn {
  if (random.chance(0.75)) return { 58: 0 };
  const day = addDays(end, -random.integer(10, 55));
  return { 56: compact(day), 57: compact(addDays(day, random.integer(0, 9))), 58: random.pick([1, 1, 2, 5]) };
}

export function* drawAdoptions(random: Random, period: string, count: number): Iterable<Drawn> {
  for (let serial = 1; serial <= count; serial += 1) {
    const legalized = addDays(lastDayOf(period), -random.integer(0, 175));
    const terminated = addMonths(legalized, -random.integer(3, 14));
    const birth = addMonths(terminated, -random.integer(6, 170));
    yield {
      1: SAMPLE_STATE.fips,
      2: period,
      3: 9_000_000 + serial,
      4: 1,
      5: formatDate(birth, 'yyyyMM'),
      6: random.integer(1, 2),
      7: random.pick(RACES),
      8: 2,
      9: 1,
      10: random.integer(1, 3),
      ...answers(span(11, 15)),
      16: yearsBefore(birth, random.integer(17, 40)),
      17: yearsBefore(birth, random.integer(18, 45)),
      18: 2,
      19: compact(terminated),
      20: compact(terminated),
      21: compact(legalized),
      22: 1,
      23: yearsBefore(legalized, random.integer(30, 60)),
      24: yearsBefore(legalized, random.integer(30, 60)),
      25: random.pick(RACES),
      26: 2,
      27: random.pick(RACES),
      28: 2,
      ...answers(span(29, 32), random.integer(30, 32)),
      33: 1,
      34: 1,
      35: 1,
      36: random.integer(300, 900),
      37: random.integer(1, 2),
    };
  }
}

/** One child in ten is an adoption. */
export function* sampleRecords(random: Random, count: number): Iterable<RecordToWrite> {
  const adoptions = Math.floor(count / 10);
  const sections = [
    ['fosterCare', listFields(FOSTER_CARE), drawFosterCare(random, SAMPLE_PERIOD, count - adoptions)],
    ['adoption', listFields(ADOPTION), drawAdoptions(random, SAMPLE_PERIOD, adoptions)],
  ] as const;
  for (const [type, fields, children] of sections) {
    yield { type: `${type}Delimiter`, values: {} };
    yield { type: `${type}Summary`, values: { [PERIOD_FIELD]: SAMPLE_PERIOD } };
    for (const child of children) yield { type, values: drawnValues(fields, child) };
  }
}
