import { z } from 'zod';
import { defineMapping, used } from '#sdk/mapping';
import { Review } from '../shared/review.js';
import { demoSubmissions } from './demo.js';
import {
  ACTION_CODES,
  LIVING_ARRANGEMENTS,
  RECORD_TYPES,
  type Action,
  type TransactionType,
} from './formats/codes.js';
import { floridaEligibility } from './formats/eligibility.js';
import { submissionColumns, type Submission } from './formats/fsfn-submission.js';
import {
  Awaiting,
  FLORIDA_STATE,
  reportUnanswered,
  unansweredColumns,
  unansweredSettings,
} from './rules/awaiting.js';
import { checkSubmission, toRecord, type Transaction } from './rules/record.js';
import { chooseRequest } from './rules/request.js';

const settings = z.strictObject({
  redeterminationType: z.enum(RECORD_TYPES).default('CHG'),
  independentLivingArrangement: z
    .enum(Object.values(LIVING_ARRANGEMENTS))
    .default(LIVING_ARRANGEMENTS.fosterCare),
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
  onError: 'skip',

  run(run) {
    const awaiting = new Awaiting(run.state);

    run.inputs.submissions.each((submission, at) => {
      const review = new Review(at);
      const transaction = readTransaction(submission, run.settings, run.now, review);
      const record = toRecord(submission, transaction, review);
      checkSubmission(submission, transaction, review);
      if (review.hasErrors) return review.rejection;

      run.outputs.eligibility.write(record);
      const { personId, caseId } = submission;
      const { recordType, action } = transaction;
      awaiting.set(personId, [...awaiting.of(personId), { recordType, action, caseId, sentAt: run.now }]);
      return used;
    });

    reportUnanswered(awaiting, run, run.worklist('unanswered', unansweredColumns));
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
  // The document calls a closure both Close and Closure.
  const given = submission.action.replace(/^close$/i, 'Closure');
  // If the action is unknown, the rest of the row is checked as a change, which requires the least.
  const action = review.choice(ACTION_CODES, given, 'action') ?? 'Change';
  const recordTypes: Record<Action, TransactionType> = {
    Initial: 'APP',
    Change: 'CHG',
    'Card Request': 'CHG',
    Closure: 'CLS',
    Redetermination: settings.redeterminationType,
  };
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
