import { addDays, syntheticSsn, type Random, type RecordToWrite, type Values } from '#sdk/format';

export interface SyntheticPerson {
  readonly ssn: string;
  readonly first: string;
  readonly middleInitial: string;
  readonly last: string;
  readonly sex: 'F' | 'M';
  /** An adult's birth date, as `yyyy-MM-dd`. */
  readonly born: string;
  readonly street: string;
  readonly city: string;
  readonly state: string;
  readonly zip: string;
  readonly phone: string;
}

const FIRST_NAMES = ['ALEX', 'BLAIR', 'CASEY', 'DANA', 'EMERY', 'JORDAN', 'KIM', 'MORGAN', 'QUINN', 'ROBIN'];
const LAST_NAMES = [
  'SAMPLE',
  'EXAMPLE',
  'TESTER',
  'SPECIMEN',
  'MOCKLEY',
  "O'DEMO",
  'TRIAL-RUN',
  'PLACEHOLDER',
];
const STREETS = ['MAIN ST', 'OAK AVE', 'MILL RD', 'RIVER DR', 'CEDAR LN', 'DEPOT ST'];
const TOWNS = [
  { city: 'RALEIGH', state: 'NC', zip: '27601' },
  { city: 'DURHAM', state: 'NC', zip: '27701' },
  { city: 'OLYMPIA', state: 'WA', zip: '98501' },
  { city: 'SPOKANE', state: 'WA', zip: '99201' },
];

/** A plainly invented person. The SSN depends on `index` alone, and differs for each. */
export function syntheticPerson(random: Random, index: number): SyntheticPerson {
  return {
    ssn: syntheticSsn(index),
    first: random.pick(FIRST_NAMES),
    middleInitial: String.fromCharCode(random.integer(65, 90)),
    last: random.pick(LAST_NAMES),
    sex: random.pick(['F', 'M'] as const),
    born: addDays('1950-01-01', random.integer(0, 14_000)),
    street: `${random.integer(1, 9999)} ${random.pick(STREETS)}`,
    ...random.pick(TOWNS),
    // 555-0100 to 555-0199 are set aside for fiction.
    phone: `91955501${random.digits(2)}`,
  };
}

/** Makes the `sample` of a format whose records are all of one type. */
export function defineSample(type: string, draw: (random: Random, index: number) => Values) {
  return function* (random: Random, count: number): Iterable<RecordToWrite> {
    for (let index = 0; index < count; index++) yield { type, values: draw(random, index) };
  };
}
