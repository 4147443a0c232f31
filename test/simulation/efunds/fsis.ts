/** A model of FSIS: what workers key, and so what each household is truly owed. It uses none of the mappings' code. */

export type Cells = Readonly<Record<string, string>>;

export interface Issuance {
  readonly caseId: string;
  readonly number: number;
  readonly isRegular: boolean;
  readonly month: string;
  readonly dollars: number;
  /** The issuance that it was keyed in place of, after a cancellation. */
  readonly replaces?: Issuance;
  isCanceled?: boolean;
}

/** A row of an extract, and what it stands for. */
export interface Row {
  readonly table: 'cases' | 'issuances';
  /** Counts the rows in the order in which they were keyed. */
  readonly serial: number;
  readonly cells: Cells;
  readonly issuance?: Issuance;
}

export const KEYINGS = [
  'nothing',
  'move',
  'move with a new card',
  'add a representative',
  'move, and add a representative',
  'deactivate a representative',
  'supplement',
  'supplement, canceled at once',
  'cancel the last supplement and key it again',
  'a second regular issuance',
] as const;
export type Keying = (typeof KEYINGS)[number];

interface Household {
  readonly caseId: string;
  readonly inCenter: boolean;
  /** The house number goes up with each move, so that an address tells how new it is. */
  house: number;
  lastRepresentative: number;
  readonly representatives: string[];
  readonly issuances: Issuance[];
}

export class Fsis {
  private readonly households = new Map<number, Household>();
  private readonly lastSupplements = new Map<string, Row>();
  private serial = 0;
  private today = '';

  constructor(private readonly givesKeyedDates: boolean) {}

  /** One day's rows. A household is approved on the first day on which anything is keyed for it. */
  key(day: string, keyings: readonly Keying[]): Row[] {
    this.today = day;
    return keyings.flatMap((keying, index) => {
      const household = this.households.get(index);
      if (household) return [...this.monthly(household), ...this.apply(keying, household)];
      return keying === 'nothing' ? [] : this.approve(index);
    });
  }

  private approve(index: number): Row[] {
    const caseId = String(7001 + index).padStart(9, '0');
    const household = {
      caseId,
      inCenter: index % 4 === 3,
      house: 1,
      lastRepresentative: 1,
      representatives: [],
      issuances: [],
    };
    this.households.set(index, household);
    return [this.headRow(household, 'open', 'Y'), ...this.monthly(household)];
  }

  private monthly(household: Household): Row[] {
    const month = this.today.slice(0, 7);
    const has = household.issuances.some((each) => each.isRegular && each.month === month);
    return has ? [] : [this.authorize(household, true)];
  }

  private apply(keying: Keying, household: Household): Row[] {
    switch (keying) {
      case 'nothing':
        return [];
      case 'move':
      case 'move with a new card':
        household.house += 1;
        return [this.headRow(household, 'address', keying === 'move' ? 'N' : 'Y')];
      case 'move, and add a representative':
        return [...this.apply('move', household), ...this.apply('add a representative', household)];
      case 'add a representative': {
        const number = String(++household.lastRepresentative).padStart(2, '0');
        household.representatives.push(number);
        return [
          this.caseRow(household, {
            action: 'add-representative',
            representative: number,
            lastName: 'HELPER',
          }),
        ];
      }
      case 'deactivate a representative': {
        const representative = household.representatives.shift();
        return representative
          ? [this.caseRow(household, { action: 'deactivate-representative', representative })]
          : [];
      }
      case 'supplement':
        return [this.authorize(household, false)];
      case 'supplement, canceled at once': {
        const row = this.authorize(household, false);
        return [row, this.cancel(row)];
      }
      case 'cancel the last supplement and key it again': {
        const last = this.lastSupplements.get(household.caseId);
        if (!last || last.issuance!.isCanceled) return [];
        return [this.cancel(last), this.authorize(household, false, last.issuance)];
      }
      case 'a second regular issuance':
        return [this.authorize(household, true)];
    }
  }

  private authorize(household: Household, isRegular: boolean, replaces?: Issuance): Row {
    const { caseId, issuances, inCenter } = household;
    const number = issuances.length + 1;
    const month = replaces?.month ?? this.today.slice(0, 7);
    const issuance = { caseId, number, isRegular, month, dollars: (isRegular ? 200 : 20) + number, replaces };
    issuances.push(issuance);
    const cells = {
      caseId,
      issuanceId: `00${number}${number % 3 === 0 ? 'A' : ''}`,
      status: '0',
      type: isRegular ? 'REG' : '',
      reason: isRegular ? '' : 'W',
      amount: String(issuance.dollars).padStart(4, '0'),
      benefitMonth: month.slice(5) + month.slice(2, 4),
      authorizedDate: this.today.slice(5).replace('-', '') + this.today.slice(2, 4),
      ssn: ssnOf(caseId),
      treatmentCenter: inCenter ? 'Y' : 'N',
    };
    const row: Row = { table: 'issuances', serial: ++this.serial, cells, issuance };
    if (!isRegular) this.lastSupplements.set(caseId, row);
    return row;
  }

  private cancel(row: Row): Row {
    row.issuance!.isCanceled = true;
    return { ...row, serial: ++this.serial, cells: { ...row.cells, status: '7' } };
  }

  private headRow(household: Household, action: string, card: string): Row {
    return this.caseRow(household, { action, card, treatmentCenter: household.inCenter ? 'Y' : 'N' });
  }

  private caseRow({ caseId, house }: Household, more: Cells): Row {
    const cells = {
      caseId,
      keyedDate: this.givesKeyedDates ? this.today : '',
      ssn: ssnOf(caseId),
      lastName: 'EXAMPLE',
      address1: `${house} OAK ST`,
      cityState: 'RALEIGH NC',
      zip: '27603',
      county: '092',
      ...more,
    };
    return { table: 'cases', serial: ++this.serial, cells };
  }
}

function ssnOf(caseId: string): string {
  return `89901${caseId.slice(-4)}`;
}
