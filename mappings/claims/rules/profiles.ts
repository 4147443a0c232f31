import { z } from 'zod';
import { column } from '#sdk/format';
import { dorSetoff, SETOFF_MINIMUM } from '../../dor/formats/setoff.js';
import { debtColumns } from '../formats/debt-table.js';
import { ncEpics } from './nc-epics.js';
import { dependsOnProgram, notStopped, type Profile, type Rule, type Rules } from './screening.js';
import { wiBenefitRecovery } from './wi-benefit-recovery.js';

/** A claim system that applies its own rules, and lists the debts that it refers. */
function listing(columns: Profile['columns'], eligible: readonly Rule[]): Profile {
  const rules = { eligible, due: [] };
  return {
    columns,
    top: rules,
    dor: { ...rules, format: dorSetoff, minimum: SETOFF_MINIMUM, minimumPer: 'debtor' },
  };
}

export const PROFILES = {
  neutral: listing({}, [notStopped]),
  'nc-epics': ncEpics,
  'wi-benefit-recovery': wiBenefitRecovery,
  // The headings of CAPS's Overpayment Recovery screen. Its manual has no rules for referral.
  caps: listing(
    {
      debtId: column.identifier(9, { required: true, headings: ['Payment Number'] }),
      lineItem: column.identifier(3, { required: true }),
      personId: column.text({ optional: true, headings: ['Prov No', 'Provider Number'] }),
      name: column.text({ optional: true, headings: ['Prov Name', 'Provider Name'] }),
      balance: column.money({ required: true, headings: ['Overpaid Balance'] }),
    },
    [],
  ),
} as const satisfies Record<string, Profile>;

export const profileSetting = z.enum(Object.keys(PROFILES) as (keyof typeof PROFILES)[]);

/** A column that a rule tests must be there: were it read as blank, nobody would be exempt. */
export function columnsFor(
  profile: Profile,
  { eligible, due, paying }: Rules,
  ...alsoNeeded: (keyof typeof debtColumns)[]
): typeof debtColumns {
  const columns = { ...debtColumns, ...profile.columns };
  const tested = [...eligible, ...due].flatMap((rule) =>
    dependsOnProgram(rule) ? [rule.column, 'program' as const] : [rule.column],
  );
  const needed = [...tested, ...(paying ? (['paidLast60Days'] as const) : []), ...alsoNeeded];
  return {
    ...columns,
    ...Object.fromEntries(needed.map((name) => [name, { ...columns[name], optional: false }])),
  };
}
