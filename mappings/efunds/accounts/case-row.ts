import { column, type RowOf } from '#sdk/format';

const optional = { optional: true };

/** Something that was keyed for a case. The person and the address are those of the cardholder concerned. */
export const caseColumns = {
  caseId: column.identifier(9, { required: true, headings: ['FSIS case id', 'case number'] }),
  action: column.text({ required: true }),
  card: column.text(optional),
  source: column.text(optional),
  closed: column.text(optional),
  treatmentCenter: column.text({ ...optional, headings: ['ADTC'] }),
  representative: column.identifier(2, optional),
  issuanceType: column.text(optional),
  county: column.identifier(undefined, optional),
  ssn: column.identifier(9, optional),
  firstName: column.text(optional),
  middleName: column.text({ ...optional, headings: ['middle initial'] }),
  lastName: column.text(optional),
  birthDate: column.date(optional),
  phone: column.text(optional),
  address1: column.text({ ...optional, headings: ['address line 1'] }),
  address2: column.text({ ...optional, headings: ['address line 2'] }),
  cityState: column.text({ ...optional, headings: ['city and state'] }),
  // Text, so that a ZIP code that is blank or not numeric gets FSIS's own error code.
  zip: column.text({ ...optional, headings: ['ZIP code'] }),
};

export type CaseRow = RowOf<typeof caseColumns>;

export type Action =
  | 'open'
  | 'address'
  | 'card'
  | 'name'
  | 'add-representative'
  | 'change-representative'
  | 'deactivate-representative'
  | 'close'
  | 'existing';
