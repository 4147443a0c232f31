/** A claim system that knows what is truly owed, and posts cash files late but in order. Amounts are in cents. */

export interface Debt {
  readonly id: string;
  /** The first is the primary debtor. */
  readonly ssns: readonly string[];
  /** As the books show it. */
  balance: number;
  /** The last cash payment, while it can still bounce. */
  check?: number;
}

export interface Line {
  readonly debt: string;
  readonly ssn: string;
  readonly reference: string;
  /** Negative for a reversal. */
  readonly cents: number;
}

export interface Extract {
  readonly day: string;
  readonly debts: readonly Readonly<Debt>[];
  readonly stopped: ReadonlySet<string>;
}

export class Books {
  readonly debts: Debt[] = [];
  readonly ssns: string[] = [];
  /** The debtors from whom nothing may be taken. */
  readonly stopped = new Set<string>();
  private inbox: { due: number; lines: readonly Line[] }[] = [];

  constructor(debtors: number, draw: (below: number) => number) {
    for (let debtor = 0; debtor < debtors; debtor++) {
      const ssn = String(219_090_001 + debtor);
      const spouse = this.ssns.at(-1);
      this.ssns.push(ssn);
      for (let count = 1 + draw(3); count > 0; count--) {
        const id = String(this.debts.length + 1).padStart(10, '0');
        const ssns = spouse && draw(5) === 0 ? [ssn, spouse] : [ssn];
        this.debts.push({ id, ssns, balance: 40_00 + draw(900_00) });
      }
    }
  }

  find(id: string): Debt {
    return this.debts.find((debt) => Number(debt.id) === Number(id))!;
  }

  /** What is owed once every cash file is posted. */
  trulyOwed(debt: Debt): number {
    const lines = this.inbox.flatMap((file) => file.lines).filter((line) => this.find(line.debt) === debt);
    return lines.reduce((owed, { cents }) => owed - cents, debt.balance);
  }

  receive(lines: readonly Line[], due: number): void {
    this.inbox.push({ due: Math.max(due, this.inbox.at(-1)?.due ?? 0), lines });
  }

  post(week: number): void {
    for (const { lines } of this.inbox.filter(({ due }) => due <= week))
      for (const { debt, cents } of lines) this.find(debt).balance -= cents;
    this.inbox = this.inbox.filter(({ due }) => due > week);
  }

  /** A debtor pays some or all of the balance that the books show, or a check bounces. */
  takeCash(draw: (below: number) => number): void {
    for (const debt of this.debts) {
      const { check, balance } = debt;
      debt.check = undefined;
      if (check && draw(6) === 0) debt.balance += check;
      else if (balance > 0 && draw(10) === 0) {
        debt.check = draw(6) === 0 ? balance : 1 + draw(Math.ceil(balance / 2));
        debt.balance -= debt.check;
      }
    }
  }

  extract(day: string): Extract {
    return { day, debts: this.debts.map((debt) => ({ ...debt })), stopped: new Set(this.stopped) };
  }
}
