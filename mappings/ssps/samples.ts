import { addDays, addMonths, daysInMonth, formatDate } from '#sdk/format';
import { defineSample, syntheticPerson } from '../shared/people.js';
import { DAY_PATTERN } from './formats/conventions.js';

export const SAMPLE_RUN_DAY = '2026-03-05';
const ROSTER = { 'AUTH-AGCY': 'B02', DISTRICT: '66' };

const childId = (index: number): string => `C${index + 1}`;
const dayFrom = (first: string, days: number): string => formatDate(addDays(first, days), DAY_PATTERN);

export const sampleChildrenOn = (runDay: string) =>
  defineSample('child', (random, index) => {
    const child = syntheticPerson(random, index);
    const parent = syntheticPerson(random, index);
    const placed = dayFrom('2024-01-01', random.integer(0, 700));
    return {
      ...ROSTER,
      'RUN-DATE': dayFrom(runDay, 0),
      'CASE-NO': `S${random.digits(7)}`,
      'CASE-NAME': `${child.last} ${parent.first}`,
      'CASE-RESP-LOCAL-OFFICE': 'OCM',
      'CASE-RESP-UNIT': `${random.digits(2)}B`,
      'CASE-RESP-WORKER': random.digits(3),
      'CHILD-LAST-NAME': child.last,
      'CHILD-FIRST-NAME': child.first,
      'CHILD-MIDINIT': child.middleInitial,
      'CHILD-DOB': dayFrom('2010-01-01', random.integer(0, 5000)),
      'CHILD-CIN': `ZZ${random.digits(5)}Z`,
      'CHILD-SEX': child.sex,
      'AGCY-PLACEMNT-DATE': placed,
      'CHILD-ID': childId(index),
      'MINOR-CHILD-IND': 'N',
      'AGCY-UNIT': '39F',
      'AGCY-WORKER': random.digits(3),
      CID: placed,
    };
  });

export const sampleMovementsOn = (runDay: string) =>
  defineSample('movement', (random, index) => {
    const parent = syntheticPerson(random, index);
    const first = `${addMonths(runDay, -1).slice(0, 7)}-01`;
    const wholeMonth = daysInMonth(first);
    const days = random.chance(0.8) ? wholeMonth : random.integer(1, 27);
    const admin = BigInt(random.integer(20_00, 45_00));
    const passThrough = BigInt(random.integer(18_00, 60_00));
    const clothing = 2_15n;
    return {
      ...ROSTER,
      'RUN-DATE': dayFrom(runDay, 0),
      'REC-TYPE': 'C',
      'CHILD-ID': childId(index),
      'FACILITY-ID': `OA${random.digits(6)}`,
      LOD: random.pick(['1', '2', '3']),
      'FROM-DT': dayFrom(first, 0),
      'TO-DT': dayFrom(first, days - 1),
      'PLACEMNT-DATE': dayFrom(first, random.integer(0, 60) - 62),
      'AGCY-STATUS': days === wholeMonth ? 'ACT' : 'FD',
      EFBH: 'N',
      'DRC-GE': 'N',
      'PROGRAM-TYPE': 'R',
      'ADMIN-RATE': admin,
      PASSTHRU: passThrough,
      CLOTHING: clothing,
      CAREDAYS: BigInt(days),
      AMOUNT: (admin + passThrough + clothing) * BigInt(days),
      'FOSTER-PARENT-NAME': `${parent.last}, ${parent.first}`,
    };
  });
