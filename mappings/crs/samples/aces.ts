import { formatDate, syntheticSsn, type Random, type RecordToWrite } from '#sdk/format';
import { syntheticPerson } from '../../shared/people.js';
import { DAY_FORM } from '../conventions.js';
import { assistanceUnit, centsUpTo, clientId, dayIn, fullName, obligationId } from './draws.js';

const RUN_DATE = '20260102';
/** What IN-ACE-SUM-REC-AMT can hold. */
const LARGEST_REFERRAL_TOTAL = 99_999_999_99;

export function* sampleReferrals(random: Random, count: number): Iterable<RecordToWrite> {
  const largest = Math.min(4000_00, Math.floor(LARGEST_REFERRAL_TOTAL / count));
  for (let index = 0; index < count; index++) {
    const person = syntheticPerson(random, index);
    const overpaid = centsUpTo(random, largest);
    yield {
      type: 'referral',
      values: {
        'IN-ACE-AU-ID': assistanceUnit(index),
        'IN-ACE-ADDR-LINE-1': person.street,
        'IN-ACE-CITY': person.city,
        'IN-ACE-STATE': person.state,
        'IN-ACE-ZIP': person.zip,
        'IN-ACE-PGM-CODE': 'FS',
        'IN-ACE-CSO': random.digits(3),
        'IN-ACE-OVERPAY-AMT': overpaid,
        'IN-ACE-FS-FED-AMT': overpaid,
        'IN-ACE-FS-ST-AMT': 0n,
        'IN-ACE-BEG-DATE': dayIn(random, 2023),
        'IN-ACE-END-DATE': dayIn(random, 2024),
        'IN-ACE-OP-LETTER-DATE': dayIn(random, 2025),
        'IN-ACE-CLIENT-ID-INFO': [
          {
            'IN-ACE-CLI-ID': clientId(index),
            'IN-ACE-CLI-SSN': person.ssn,
            'IN-ACE-CLI-FNAME': person.first,
            'IN-ACE-CLI-MNAME': person.middleInitial,
            'IN-ACE-CLI-LNAME': person.last,
            'IN-ACE-CLI-DOB': formatDate(person.born, DAY_FORM),
            'IN-ACE-CLI-SEX': person.sex,
          },
        ],
      },
    };
  }
  yield { type: 'summary', values: { 'IN-ACE-SUM-PROCESS-DATE': RUN_DATE } };
}

export function* sampleRecoupments(random: Random, count: number): Iterable<RecordToWrite> {
  for (let index = 0; index < count; index++) {
    const person = syntheticPerson(random, index);
    yield {
      type: random.chance(0.1) ? 'cancel' : 'recoupment',
      values: {
        'ARMS-RECOUP-INFO-AU-ID': assistanceUnit(index),
        'ARMS-RECOUP-CSO': random.digits(3),
        'ARMS-RECOUP-INFO-PGM-CD': 'FS',
        'ARMS-RECOUP-INFO-ISS-NUM': random.digits(10),
        'ARMS-RECOUP-INFO-BNFT-CC': '20',
        'ARMS-RECOUP-INFO-BNFT-YY': '26',
        'ARMS-RECOUP-INFO-BNFT-MM': '01',
        'ARMS-RECOUP-INFO-BNFT-DD': '01',
        'ARMS-RECOUP-INFO-PMT-STD-AMT': 291_00n,
        'ARMS-RECOUP-INFO-LAST-NAME': person.last,
        'ARMS-RECOUP-INFO-FIRST-INIT': person.first.charAt(0),
        'ARMS-RECOUP-INFORMATION': [
          { 'ARMS-RECOUP-INFO-RECOUP-CD': '01', 'ARMS-RECOUP-INFO-RECOUP-AMT': centsUpTo(random, 60_00) },
          { 'ARMS-RECOUP-INFO-RECOUP-AMT': 0n },
        ],
        'ARMS-RECOUP-INFO-CL-DATA': [
          { 'ARMS-RECOUP-INFO-CL-ID': clientId(index), 'ARMS-RECOUP-INFO-SSN': person.ssn },
        ],
      },
    };
  }
  yield { type: 'summary', values: { 'ARMS-RECOUP-SUM-PROCES-DT': RUN_DATE } };
}

export function* sampleExpungements(random: Random, count: number): Iterable<RecordToWrite> {
  yield { type: 'header', values: { 'HEADER-RUN-DATE': RUN_DATE } };
  for (let index = 0; index < count; index++) {
    const { first, middleInitial, last, ssn } = syntheticPerson(random, index);
    const id = clientId(index);
    yield {
      type: 'detail',
      values: {
        'DETAIL-ACES-ID-1': id.slice(0, 3),
        'DETAIL-ACES-ID-2': id.slice(3, 6),
        'DETAIL-ACES-ID-3': id.slice(6),
        'DETAIL-FIRST-NAME': first,
        'DETAIL-MIDDLE': middleInitial,
        'DETAIL-LAST-NAME': last,
        'DETAIL-AU-ID': assistanceUnit(index),
        'DETAIL-SSN-1': ssn.slice(0, 3),
        'DETAIL-SSN-2': ssn.slice(3, 5),
        'DETAIL-SSN-3': ssn.slice(5),
        'DETAIL-AMOUNT-EXPUNGED': centsUpTo(random, 300_00),
        'DETAIL-EXPUNGING-DATE': dayIn(random, 2025),
      },
    };
  }
  yield { type: 'trailer', values: { 'TRAILER-RUN-DATE': RUN_DATE } };
}

export function* sampleActiveClients(_random: Random, count: number): Iterable<RecordToWrite> {
  for (let index = 0; index < count; index++) {
    yield { type: 'client', values: { 'WS-OUT-SSN': syntheticSsn(index), 'WS-OUT-CLI-ID': clientId(index) } };
  }
}

export function* sampleRecoupmentRequests(random: Random, count: number): Iterable<RecordToWrite> {
  for (let index = 0; index < count; index++) {
    const person = syntheticPerson(random, index);
    yield {
      type: 'request',
      values: {
        'CRS-TO-ACES-REC-TYPE-CD': random.pick(['A', 'C', 'D']),
        'CRS-TO-ACES-RECOUP-AU-ID': assistanceUnit(index),
        'CRS-TO-ACES-VOL-RECOUP-AMT': 0n,
        'CRS-TO-ACES-OBLIG-ID': obligationId(index),
        'CRS-TO-ACES-OBLIG-AMT': centsUpTo(random, 4000_00),
        'CRS-TO-ACES-ORIG-OP-LTR-DT': dayIn(random, 2025),
        'CRS-TO-ACES-CL-ID': clientId(index),
        'CRS-TO-ACES-CSO': random.digits(2),
        'CRS-TO-ACES-GRANT-NAME': fullName(person),
        'CRS-TO-ACES-RESP-PARTY': fullName(person),
        'CRS-TO-ACES-CLI-SSN': person.ssn,
      },
    };
  }
  yield { type: 'summary', values: { 'CRS-TO-ACES-SUMRY-PRCS-DT': RUN_DATE } };
}

export function* sampleClientUpdates(random: Random, count: number): Iterable<RecordToWrite> {
  for (let index = 0; index < count; index++) {
    const person = syntheticPerson(random, index);
    yield {
      type: 'update',
      values: {
        'P43-CL-ID-NUM': clientId(index),
        'P43-CL-LAST-NAME': person.last,
        'P43-CL-MID-INIT': person.middleInitial,
        'P43-CL-FIRST-NAME': person.first,
        'P43-CL-DOB-DT': formatDate(person.born, DAY_FORM),
        'P43-CL-SSN-NUM': person.ssn,
        'P43-AU-HOH-STRT-1-ADDR': person.street,
        'P43-AU-HOH-CTY-ADDR': person.city,
        'P43-AU-HOH-ST-CD': person.state,
        'P43-AU-HOH-ZIP-ADDR': person.zip,
        'P43-AU-NUM': assistanceUnit(index),
        'P43-AU-PROG-CD': 'FS',
        'P43-AU-CURR-CSO': random.digits(3),
        'P43-AU-STS-DT': dayIn(random, 2025),
        'P43-AU-TEL-NUM': person.phone,
      },
    };
  }
}
