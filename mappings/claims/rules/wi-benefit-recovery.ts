import { column } from '#sdk/format';
import { WISCONSIN_MINIMUM, wisconsinSetoff } from '../../dor/formats/setoff.js';
import { notStopped, type Profile, type Rule } from './screening.js';

/** Any other category is known not to be collected, so only a blank one is in doubt. */
const knownPrograms = /./;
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
    knownPrograms,
    eligible: [{ column: 'program', oneOf: ['FS'], otherwise: 'not a FoodShare claim' }, notStopped],
    due: [dunned],
    method: 'ITI',
  },
  dor: {
    knownPrograms,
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
