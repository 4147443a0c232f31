import { addDays, addMonths, formatDate, syntheticSsn, type RecordToWrite } from '#sdk/format';
import { DAY_PATTERN } from './formats/codes.js';

/**
 * Five children. FSFN applies for one in foster care, one in a shelter and one who is adopted, reports a move,
 * and closes a case. FLORIDA answers all but the shelter's, and reports a change of its own for a sixth.
 */
const CHILDREN = {
  fostered: { personId: '0007000001', caseId: '0100000001' },
  sheltered: { personId: '0007000002', caseId: '0100000002' },
  adopted: { personId: '0007000003', caseId: '0100000003' },
  moved: { personId: '0007000004', caseId: '0100000004' },
  grown: { personId: '0007000005', caseId: '0100000005' },
  renumbered: { personId: '0007000006', caseId: '0100000006' },
} as const;

interface Elements {
  readonly [name: string]: string | Elements;
}

export function demoSubmissions(now: string): string {
  const ago = (days: number): string => addDays(now, -days);
  const keyed = (action: string): Elements => ({
    action,
    effectiveDate: ago(0),
    workerLastName: 'Caseworker',
    workerFirstName: 'Sample',
  });
  const child = (firstName: string, age: number): Elements => ({
    firstName,
    lastName: 'Example',
    birthDate: addMonths(ago(40), -12 * age),
    birthPlace: 'FL',
    gender: 'F',
    race: 'White',
    hispanic: 'N',
    ...(age > 0 ? { ssnCode: '2747', ssn: syntheticSsn(age) } : { ssnCode: '2748', ssnAppliedDate: ago(30) }),
    citizenship: 'US Citizen',
  });
  const job = {
    incomeType: 'Employment',
    incomeStartDate: ago(120),
    employerName: 'Sample Grocery',
    wages: '13.00',
    wageFrequency: 'Hourly',
    hoursPerWeek: '10',
  };
  const submissions: Elements[] = [
    {
      ...CHILDREN.fostered,
      ...keyed('Initial'),
      child: child('Robin', 16),
      eligibility: { titleIvEStatus: 'Refer to CIC', ivEEligible: 'Y' },
      placement: { placementApprovalDate: ago(3), boardRate: '18.45', boardRateFrequency: 'Daily' },
      providerAddress: addressElements('provider', '12', 'Mill'),
      removals: { removal: { removalBeginDate: ago(4), voluntary: 'N' } },
      incomes: { income: job },
    },
    {
      ...CHILDREN.sheltered,
      ...keyed('Initial'),
      child: child('Quinn', 0),
      removals: { removal: { removalBeginDate: ago(1), voluntary: 'N' } },
    },
    {
      ...CHILDREN.adopted,
      ...keyed('Initial'),
      child: child('Emery', 7),
      eligibility: { adoptionStatus: 'Approved', adoptionApprovalDate: ago(10), postAdoptive: 'Y' },
      agreements: { agreement: { agreementDate: ago(10) } },
    },
    {
      ...CHILDREN.moved,
      action: 'Change',
      systemGenerated: 'Y',
      residenceAddress: addressElements('residence', '480', 'Depot'),
    },
    {
      ...CHILDREN.grown,
      ...keyed('Closure'),
      child: child('Dana', 21),
      eligibility: { independentLiving: 'Y' },
    },
  ];
  const body = submissions.map((submission) => toXml({ submission }, '  ')).join('');
  return `<?xml version="1.0" encoding="UTF-8"?>\n<submissions>\n${body}</submissions>\n`;
}

export function demoReturn(now: string): RecordToWrite[] {
  const today = formatDate(now, DAY_PATTERN);
  const result = (type: string, who: keyof typeof CHILDREN, program: string, more = {}): RecordToWrite => {
    const { personId, caseId } = CHILDREN[who];
    const serial = personId.slice(1);
    const values = {
      'RECORD-TYPE': type,
      'PERSON-ID': personId,
      'CASE-ID': caseId,
      'FLORIDA-CASE-NUMBER': `1${serial}`,
      'FLORIDA-PIN': `9${serial}`,
      'MEDICAID-NUMBER': `8${serial}`,
      'PROGRAM-CODE': program,
      'PROGRAM-SEQUENCE': '01',
      'PROGRAM-STATUS': 'O',
      'EFFECTIVE-FROM': today,
    };
    return { type: 'result', values: { ...values, ...more } };
  };
  return [
    result('APP', 'fostered', 'MCFE'),
    result('APP', 'adopted', 'MCAE'),
    result('CHG', 'moved', 'MCFN'),
    result('CLS', 'grown', 'MO Y', {
      'PROGRAM-STATUS': 'C',
      'REASON-TEXT': 'OVER THE AGE LIMIT',
      'CLOSURE-DATE': today,
    }),
    result('FLC', 'renumbered', 'MS', { 'PREVIOUS-PIN': '9000000006' }),
  ];
}

function addressElements(whose: string, number: string, street: string): Elements {
  const parts = {
    StreetNumber: number,
    Street: street,
    StreetSuffix: 'Rd',
    City: 'Tampa',
    State: 'FL',
    Zip: '33602',
  };
  return Object.fromEntries(Object.entries(parts).map(([part, value]) => [whose + part, value]));
}

/** This escapes nothing, so it serves only for the text above. */
function toXml(elements: Elements, indent: string): string {
  const lines = Object.entries(elements).map(([name, content]) => {
    const inner = typeof content === 'string' ? content : `\n${toXml(content, `${indent}  `)}${indent}`;
    return `${indent}<${name}>${inner}</${name}>\n`;
  });
  return lines.join('');
}
