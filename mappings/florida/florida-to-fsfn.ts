import { z } from 'zod';
import { column, readDate } from '#sdk/format';
import { defineMapping, setting, used, type RecordIn } from '#sdk/mapping';
import { demoReturn } from './demo.js';
import { DAY_PATTERN } from './formats/codes.js';
import { PROGRAMS } from './formats/program-codes.js';
import { FLORIDA_CHANGE, floridaReturn } from './formats/return.js';
import {
  Awaiting,
  FLORIDA_STATE,
  reportUnanswered,
  unansweredColumns,
  unansweredSettings,
} from './rules/awaiting.js';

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
};

/** The program codes that complete each kind of determination, from section 1.3.2. */
const COMPLETES = { fosterCare: ['MCFE', 'MCFN'], adoption: ['MCAE', 'MCAN'] };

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
  settings: z.strictObject({ ncfnCompletesFosterCare: setting.flag().default(true), ...unansweredSettings }),
  state: FLORIDA_STATE,

  run(run) {
    const awaiting = new Awaiting(run.state);
    const fosterCareCodes = [
      ...COMPLETES.fosterCare,
      ...(run.settings.ncfnCompletesFosterCare ? ['NCFN'] : []),
    ];

    run.inputs.return.each((result, at) => {
      const personId = result['PERSON-ID'];
      const program = result['PROGRAM-CODE'];
      const isChange = result['RECORD-TYPE'] === FLORIDA_CHANGE;
      const sent = awaiting.of(personId);
      const answered = sent.find(({ recordType }) => recordType === result['RECORD-TYPE']);
      if (!isChange && !answered) {
        const message = `no ${result['RECORD-TYPE']} for this person awaits an answer; it is passed on all the same`;
        at.remark({ severity: 'warning', code: 'unmatched-answer', field: 'PERSON-ID', message });
      }

      run.outputs.results.write({
        kind: isChange ? 'change' : 'answer',
        personId,
        caseId: result['CASE-ID'] || (answered?.caseId ?? ''),
        floridaCaseNumber: result['FLORIDA-CASE-NUMBER'],
        previousPin: result['PREVIOUS-PIN'],
        floridaPin: result['FLORIDA-PIN'],
        medicaidNumber: result['MEDICAID-NUMBER'],
        programCode: program,
        programDescription: PROGRAMS[program] ?? '',
        programSubCode: result['PROGRAM-SUB-CODE'],
        programSequence: result['PROGRAM-SEQUENCE'],
        status: result['PROGRAM-STATUS'],
        reasonCode: result['REASON-CODE'],
        reasonText: result['REASON-TEXT'],
        effectiveFrom: readDate(result['EFFECTIVE-FROM'], DAY_PATTERN) ?? null,
        effectiveTo: readDate(result['EFFECTIVE-TO'], DAY_PATTERN) ?? null,
        closureDate: readDate(result['CLOSURE-DATE'], DAY_PATTERN) ?? null,
        completesFosterCare: fosterCareCodes.includes(program) ? 'Y' : 'N',
        completesAdoption: COMPLETES.adoption.includes(program) ? 'Y' : 'N',
        submittedAction: answered?.action ?? '',
        submittedAt: answered?.sentAt ?? '',
        notice: isChange ? changeNotice(result) : '',
      });
      if (answered) awaiting.set(personId, sent.toSpliced(sent.indexOf(answered), 1));
      return used;
    });

    reportUnanswered(awaiting, run, run.worklist('unanswered', unansweredColumns));
  },

  demo: {
    settings: {},
    files: (_, now) => ({ return: { name: 'FLORIDA.RETURN', records: demoReturn(now) } }),
  },
});

/** The fixed wording of the message to the worker and the supervisor. */
function changeNotice(result: RecordIn<typeof floridaReturn>): string {
  const caseId = result['CASE-ID'] || result['FLORIDA-CASE-NUMBER'];
  return (
    `A change has been received from FLORIDA for Person ID ${result['PERSON-ID']} in Case ID ${caseId}. ` +
    'Please access the Medicaid Eligibility record to analyze and reconcile the data to determine if a change ' +
    'to FSFN needs to be accepted.'
  );
}
