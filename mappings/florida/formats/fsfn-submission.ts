import { column, type Column, type Columns, type RowOf } from '#sdk/format';

const optional = { optional: true };
const text = (): Column<string> => column.text(optional);
const day = (): Column<string | null> => column.date(optional);
const exactly = (digits: number): Column<string> => column.identifier(digits, { ...optional, exact: true });

export const ADDRESSES = ['residence', 'provider', 'notifications'] as const;

export const ADDRESS_PARTS = [
  'StreetNumber',
  'Unit',
  'Direction',
  'Street',
  'StreetSuffix',
  'Quadrant',
  'Apartment',
  'Line2',
  'City',
  'State',
  'Zip',
  'Phone',
] as const;
export type AddressPart = (typeof ADDRESS_PARTS)[number];

function address<Whose extends string>(whose: Whose): Record<`${Whose}${AddressPart}`, Column<string>> {
  const columns: Columns = Object.fromEntries(ADDRESS_PARTS.map((part) => [whose + part, text()]));
  return columns as Record<`${Whose}${AddressPart}`, Column<string>>;
}

const removalColumns = {
  removalBeginDate: column.date({ required: true }),
  removalEndDate: day(),
  voluntary: text(),
  placements: column.number(0, optional),
  placementsMadeInError: column.number(0, optional),
};

const incomeColumns = {
  incomeType: column.text({ required: true }),
  adultType: text(),
  incomeStartDate: day(),
  incomeEndDate: day(),
  endedOn: day(),
  employerName: text(),
  wages: column.money(optional),
  wageFrequency: text(),
  hoursPerWeek: column.number(2, optional),
};

const parentColumns = {
  parentPersonId: column.identifier(undefined, { required: true }),
  parentPin: exactly(10),
  parentFirstName: column.text({ required: true }),
  parentLastName: column.text({ required: true }),
  parentBirthDate: day(),
  parentSsn: exactly(9),
  parentGender: text(),
  parentRace: text(),
  absentParent: text(),
};

const relationshipColumns = {
  fromPersonId: column.identifier(undefined, { required: true }),
  toPersonId: column.identifier(undefined, { required: true }),
  relationshipType: column.text({ required: true }),
};

/** One submission from FSFN. `config/examples/fsfn/submissions.xsd` says the same for XML. */
export const submissionColumns = {
  action: column.text({ required: true }),
  // FSFN's ids are numbers of any length, so a short one has lost no zeros.
  personId: column.identifier(undefined, { required: true }),
  caseId: column.identifier(undefined, optional),
  floridaPin: column.identifier(undefined, optional),
  floridaCaseNumber: column.identifier(undefined, optional),
  submittedOn: day(),
  effectiveDate: day(),
  systemGenerated: text(),
  workerLastName: text(),
  workerFirstName: text(),
  cicIntervention: text(),
  comments: text(),
  clear: text(),

  firstName: text(),
  middleInitial: text(),
  lastName: text(),
  suffix: text(),
  birthDate: day(),
  birthPlace: text(),
  gender: text(),
  race: text(),
  hispanic: text(),
  ssnCode: text(),
  ssn: exactly(9),
  ssnAppliedDate: day(),
  citizenship: text(),
  nonCitizenId: text(),
  medicareNumber: text(),
  receivesMedicaid: text(),

  adoptionStatus: text(),
  adoptionApprovalDate: day(),
  independentLiving: text(),
  titleIvEStatus: text(),
  ivEEligible: text(),
  postAdoptive: text(),

  placementApprovalDate: day(),
  placementBeginDate: day(),
  placementEndDate: day(),
  boardRate: column.money(optional),
  boardRateFrequency: text(),

  ...address('residence'),
  ...address('provider'),
  ...address('notifications'),

  removal: column.list(removalColumns, { headings: ['removals'] }),
  agreement: column.list({ agreementDate: column.date({ required: true }) }, { headings: ['agreements'] }),
  income: column.list(incomeColumns, { headings: ['incomes'] }),
  parent: column.list(parentColumns, { headings: ['parents'] }),
  relationship: column.list(relationshipColumns, { headings: ['relationships'] }),
};

export function isElement(name: string): name is keyof Submission {
  return Object.hasOwn(submissionColumns, name);
}

export type Submission = RowOf<typeof submissionColumns>;
export type Removal = RowOf<typeof removalColumns>;
export type Parent = RowOf<typeof parentColumns>;
export type Income = RowOf<typeof incomeColumns>;
