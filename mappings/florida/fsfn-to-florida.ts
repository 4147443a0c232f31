import { z } from 'zod';
import { defineMapping, setting, used, type At, type Outcome } from '#sdk/mapping';
import { Review } from '../shared/review.js';
import { demoSubmissions } from './demo.js';
import { ACTION_CODES, LIVING_ARRANGEMENTS, RECORD_TYPE_BY_ACTION, RECORD_TYPES } from './formats/codes.js';
import { floridaEligibility, floridaEligibilityWithParents } from './formats/eligibility.js';
import { submissionColumns, type Submission } from './formats/fsfn-submission.js';
import { UNANSWERED, unansweredSettings } from './rules/awaiting.js';
import { FLORIDA_STATE } from './rules/by-person.js';
import { toFullId } from './rules/identity.js';
import { reportUnanswered, unansweredColumns } from './rules/open-list.js';
import { readFamily } from './rules/parents.js';
import { toRecord, type Transaction } from './rules/record.js';
import { chooseRequest } from './rules/request.js';
import { Sequence } from './rules/sequence.js';
import { awaitingEditor } from './rules/state-editor.js';
import { checkSubmission, flagFarDates, spellAction, withFullIds } from './rules/submission.js';
import { UNSENT } from './rules/unsent.js';

const settings = z.strictObject({
  redeterminationType: z.enum(RECORD_TYPES).default(RECORD_TYPE_BY_ACTION.Redetermination),
  independentLivingArrangement: z
    .enum(Object.values(LIVING_ARRANGEMENTS))
    .default(LIVING_ARRANGEMENTS.fosterCare),
  parents: setting.flag().default(false),
  ...unansweredSettings,
});
type Settings = z.infer<typeof settings>;

export const fsfnToFlorida = defineMapping({
  id: 'fsfn-to-florida',
  title: "FSFN's Medicaid submissions to FLORIDA",
  inputs: { submissions: { columns: submissionColumns } },
  outputs: { eligibility: { format: floridaEligibility } },
  settings,
  state: FLORIDA_STATE,
  stateEditors: [awaitingEditor],
  openItems: [UNSENT, UNANSWERED],
  onError: 'skip',

  vary: ({ parents, answerWithinHours }) => ({
    outputs: parents ? { eligibility: { format: floridaEligibilityWithParents } } : {},
    openItems: [UNSENT, { ...UNANSWERED, alertAfterHours: answerWithinHours }],
  }),

  run(run) {
    const { settings, now } = run;
    const sequence = new Sequence(run);

    function send(submission: Submission, at: At): Outcome {
      const review = new Review(at);
      const transaction = readTransaction(submission, settings, now, review);
      const { action, recordType, submittedOn } = transaction;
      const record = toRecord(withFullIds(submission, at), transaction, review);
      const family = readFamily(submission, review);
      checkSubmission(submission, action, submittedOn, review);
      flagFarDates(submission, now, at);
      if (review.hasErrors) return review.rejection;

      // An id that is no id is refused when the record is written.
      const candidate = { personId: toFullId(submission.personId) ?? '', submission, action, recordType };
      const refusal = sequence.refuse(candidate, at);
      if (refusal) return refusal;

      run.outputs.eligibility.write({ ...record, ...family.screen, ...(settings.parents && family.block) });
      if (!settings.parents && submission.parent.length > 0)
        review.warn(
          'parents-not-sent',
          'parent',
          'only the first absent parent goes, unless the setting parents is on',
        );
      sequence.noteSent(candidate, at);
      return used;
    }

    run.inputs.submissions.each(send, {
      person: (row) => toFullId(row.personId),
      onRejected: (row, at, errors) => sequence.noteRejected(row, errors, at),
    });
    reportUnanswered(run, run.worklist('unanswered', unansweredColumns));
  },

  demo: {
    settings: {},
    files: (_, now) => ({ submissions: { name: 'submissions.xml', text: demoSubmissions(now) } }),
  },
});

function readTransaction(
  submission: Submission,
  settings: Settings,
  now: string,
  review: Review,
): Transaction {
  // If the action is unknown, the rest of the row is checked as a change, which requires the least.
  const action = review.choice(ACTION_CODES, spellAction(submission.action), 'action') ?? 'Change';
  const recordTypes = { ...RECORD_TYPE_BY_ACTION, Redetermination: settings.redeterminationType };
  const arrangements = { ...LIVING_ARRANGEMENTS, independentLiving: settings.independentLivingArrangement };
  const request = chooseRequest(submission, action === 'Change', review);
  return {
    action,
    recordType: recordTypes[action],
    request,
    livingArrangement: request ? arrangements[request] : '',
    submittedOn: submission.submittedOn ?? now,
  };
}
