import { column } from '#sdk/format';
import { WISCONSIN_MINIMUM, wisconsinSetoff } from '../../dor/formats/setoff.js';
import type { Profile, Rule } from './screening.js';

const notStopped: Rule = { column: 'stopReason', oneOf: [''], otherwise: 'recovery is stopped' };
const dunned: Rule = { column: 'dunningNotices', atLeast: 3n, otherwise: 'fewer than three dunning notices' };

/** The Benefit Recovery subsystem of Wisconsin's CARES, from the Benefit Recovery Accounting Manual. */
export const wiBenefitRecovery: Profile = {
  columns: {
    personId: column.text({ optional: true, headings: ['PIN'] }),
    program: column.text({ headings: ['Category'] }),
    claimType: column.text({ headings: ['Error Type'] }),
    stopReason: column.text({ headings: ['Stop Recovery'] }),
  },
  top: {
    eligible: [{ column: 'program', oneOf: ['FS'], otherwise: 'not a FoodShare claim' }, notStopped],
    due: [dunned],
    method: 'ITI',
  },
  dor: {
    eligible: [
      {
        column: 'program',
        oneOf: ['AFDC', 'FS', 'W-2', 'CC', 'JAL'],
        otherwise: 'not a program that DOR collects',
      },
      notStopped,
    ],
    due: [dunned],
    format: wisconsinSetoff,
    minimum: WISCONSIN_MINIMUM,
    minimumPer: 'claim',
    // Fraud, client error, non-client error.
    paysFirst: ['IV', 'CE', 'NC'],
    method: 'DTI',
  },
};
