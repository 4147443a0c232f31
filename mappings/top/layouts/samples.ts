import type { Random } from '#sdk/format';
import { syntheticPerson } from '../../shared/people.js';

/** A synthetic debtor, under the field names that TOP's layouts share. */
export function sampleDebtor(random: Random, index: number) {
  const person = syntheticPerson(random, index);
  return {
    person,
    key: { 'AGENCY-ID': 'FS', 'SITE-ID': 'WA', 'DEBT-NUMBER': `${String(index + 1).padStart(9, '0')}101` },
    name: { 'LAST-NAME': person.last, 'FIRST-NAME': person.first, 'MIDDLE-INITIAL': person.middleInitial },
    address: { 'ADDRESS-1': person.street, CITY: person.city, STATE: person.state, 'ZIP-CODE': person.zip },
  };
}
