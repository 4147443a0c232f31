import { z } from 'zod';
import { column, readDate } from '#sdk/format';
import {
  defineMapping,
  filtered,
  setting,
  used,
  type At,
  type OpenItemKind,
  type Outcome,
  type RecordIn,
} from '#sdk/mapping';
import { flagFarDate } from '../shared/dates.js';
import { joinIds } from '../shared/identity.js';
import { demoReturn } from './demo.js';
import { DAY_PATTERN } from './formats/codes.js';
import { PROGRAMS } from './formats/program-codes.js';
import { FLORIDA_CHANGE, floridaReturn, floridaReturnWithParents } from './formats/return.js';
import { Answers } from './rules/answers.js';
import { unansweredSettings } from './rules/awaiting.js';
import { FLORIDA_STATE } from './rules/by-person.js';
import { fingerprint, toFullId } from './rules/identity.js';
import { reportUnanswered, unansweredColumns } from './rules/open-list.js';

type Returned = RecordIn<typeof floridaReturn>;

/** `config/examples/fsfn/results.xsd` says the same for XML. */
const resultColumns = {
  kind: column.text(),
  personId: column.identifier(10),
  caseId: column.identifier(10),
  floridaCaseNumber: column.identifier(10),
  previousPin: column.identifier(10),
  floridaPin: column.identifier(10),
  medicaidNumber: column.identifier(10),
  programCode: column.text(),
  programDescription: column.text(),
  programSubCode: column.text(),
  programSequence: column.identifier(2),
  status: column.text(),
  reasonCode: column.text(),
  reasonText: column.text(),
  effectiveFrom: column.date(),
  effectiveTo: column.date(),
  closureDate: column.date(),
  completesFosterCare: column.text(),
  completesAdoption: column.text(),
  submittedAction: column.text(),
  submittedAt: column.text(),
  notice: column.text(),
  parent1PersonId: column.identifier(10),
  parent1Pin: column.identifier(10),
  parent2PersonId: column.identifier(10),
  parent2Pin: column.identifier(10),
};

/** The program codes that complete each kind of determination, from section 1.3.2. */
const COMPLETES = { fosterCare: ['MCFE', 'MCFN'], adoption: ['MCAE', 'MCAN'] };

/** Benefits may have begun many years ago, but nothing is decided far ahead. */
const DATE_LIMITS = { daysBefore: Infinity, daysAfter: 366 };

/** There are any only where a route skips bad records. By default their file is held. */
const UNDELIVERED: OpenItemKind = {
  name: 'undelivered-result',
  title: 'records from FLORIDA that were rejected and have not reached FSFN',
  alertAfterHours: 4,
};

export const floridaToFsfn = defineMapping({
  id: 'florida-to-fsfn',
  title: "FLORIDA's determinations and changes to FSFN",
  inputs: { return: { format: floridaReturn } },
  outputs: {
    results: {
      columns: resultColumns,
      kind: 'xml',
      datasetName: 'FLORIDA-RESULTS.D{yyMMdd}.T{HHmm}.xml',
      rootName: 'results',
      rowName: 'result',
    },
  },
  settings: z.strictObject({
    ncfnCompletesFosterCare: setting.flag().default(true),
    parents: setting.flag().default(false),
    ...unansweredSettings,
  }),
  state: FLORIDA_STATE,
  openItems: [UNDELIVERED],

  vary: ({ parents }) => ({
    inputs: parents ? { return: { format: floridaReturnWithParents } } : {},
  }),

  run(run) {
    const fingerprints = Array.from(run.inputs.return.scan(), (returned) => fingerprint(toResult(returned)));
    const answers = new Answers(run.state, run.now, fingerprints);
    const fosterCareCodes = [
      ...COMPLETES.fosterCare,
      ...(run.settings.ncfnCompletesFosterCare ? ['NCFN'] : []),
    ];

    function passOn(returned: Returned, at: At): Outcome {
      const recordType = returned['RECORD-TYPE'];
      const result = { ...toResult(returned), ...(run.settings.parents && readParents(returned)) };
      const personId = toFullId(result.personId) ?? result.personId;
      const answer = { ...result, personId, recordType, fingerprint: fingerprint({ recordType, ...result }) };
      const match = answers.match(answer, at);
      if (match.isOutdated) return filtered('received before');
      flagFarDate(result.effectiveFrom, run.now, DATE_LIMITS, 'EFFECTIVE-FROM', at);
      flagFarDate(result.closureDate, run.now, DATE_LIMITS, 'CLOSURE-DATE', at);

      const isChange = recordType === FLORIDA_CHANGE;
      run.outputs.results.write({
        ...result,
        kind: isChange ? 'change' : 'answer',
        caseId: result.caseId || (match.settles?.caseId ?? ''),
        programDescription: PROGRAMS[result.programCode] ?? '',
        completesFosterCare: fosterCareCodes.includes(result.programCode) ? 'Y' : 'N',
        completesAdoption: COMPLETES.adoption.includes(result.programCode) ? 'Y' : 'N',
        submittedAction: match.settles?.action ?? '',
        submittedAt: match.settles?.sentAt ?? '',
        notice: isChange ? changeNotice(returned) : '',
      });
      answers.settle(answer, match, at);
      run.openItems.close(UNDELIVERED, joinIds(personId, recordType));
      return used;
    }

    run.inputs.return.each(passOn, {
      person: (returned) => toFullId(returned['PERSON-ID']),
      onRejected(returned, at) {
        const whose = toFullId(returned['PERSON-ID']) ?? `${at.file}, record ${at.number}`;
        run.openItems.open(UNDELIVERED, joinIds(whose, returned['RECORD-TYPE'] ?? ''));
      },
    });
    reportUnanswered(run, run.worklist('unanswered', unansweredColumns));
  },

  demo: {
    settings: {},
    files: (_, now) => ({ return: { name: 'FLORIDA.RETURN', records: demoReturn(now) } }),
  },
});

function toResult(returned: Returned) {
  return {
    personId: returned['PERSON-ID'],
    caseId: returned['CASE-ID'],
    floridaCaseNumber: returned['FLORIDA-CASE-NUMBER'],
    previousPin: returned['PREVIOUS-PIN'],
    floridaPin: returned['FLORIDA-PIN'],
    medicaidNumber: returned['MEDICAID-NUMBER'],
    programCode: returned['PROGRAM-CODE'],
    programSubCode: returned['PROGRAM-SUB-CODE'],
    programSequence: returned['PROGRAM-SEQUENCE'],
    status: returned['PROGRAM-STATUS'],
    reasonCode: returned['REASON-CODE'],
    reasonText: returned['REASON-TEXT'],
    effectiveFrom: readDate(returned['EFFECTIVE-FROM'], DAY_PATTERN) ?? null,
    effectiveTo: readDate(returned['EFFECTIVE-TO'], DAY_PATTERN) ?? null,
    closureDate: readDate(returned['CLOSURE-DATE'], DAY_PATTERN) ?? null,
  };
}

function readParents(returned: Partial<RecordIn<typeof floridaReturnWithParents>>) {
  return {
    parent1PersonId: returned['PARENT-1-ID'],
    parent1Pin: returned['PARENT-1-PIN'],
    parent2PersonId: returned['PARENT-2-ID'],
    parent2Pin: returned['PARENT-2-PIN'],
  };
}

/** The fixed wording of the message to the worker and the supervisor. */
function changeNotice(result: Returned): string {
  const caseId = result['CASE-ID'] || result['FLORIDA-CASE-NUMBER'];
  return (
    `A change has been received from FLORIDA for Person ID ${result['PERSON-ID']} in Case ID ${caseId}. ` +
    'Please access the Medicaid Eligibility record to analyze and reconcile the data to determine if a change ' +
    'to FSFN needs to be accepted.'
  );
}
