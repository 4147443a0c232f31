/** Models of a claim system and of TOP. They know what is truly owed, and hear of each other only through files. */
import { expect } from 'vitest';
import { addDays } from '../../../src/common/values/dates.js';
import type { Random } from '../../../src/common/values/random.js';
import { columns, linesOf, offset, reversal } from '../../mappings/shared/debt-files.js';

/** Days are counted from a Monday. */
export const toDate = (day: number) => addDays('2026-01-05', day);
export const toDigits = (day: number) => toDate(day).replaceAll('-', '');

interface Posting {
  readonly day: number;
  readonly cents: number;
  readonly description: string;
}

export interface Obligation {
  readonly id: string;
  readonly ssn: string;
  certified: boolean;
  /** Postings may be dated ahead: they count from their day. */
  readonly postings: Posting[];
  /** What has been received from TOP's files, posted or not. An offset is below zero. */
  received: number;
  receivedPostings: Posting[];
}

const total = (postings: readonly Posting[], day: number) =>
  postings.reduce((cents, posting) => cents + (posting.day <= day ? posting.cents : 0), 0);

export class ClaimSystem {
  readonly debts: Obligation[];

  /** Every third debtor has two debts, and some SSNs begin with a zero. */
  constructor(
    private readonly random: Random,
    count: number,
  ) {
    this.debts = Array.from({ length: count }, (_, index) => {
      const person = index - Math.floor((index + 3) / 4);
      return {
        id: String(4_100_200_101 + index).padStart(12, '0'),
        ssn: String((person % 2 ? 219_090_002 : 19_090_002) + person).padStart(9, '0'),
        certified: true,
        postings: [{ day: -30, cents: random.integer(25_00, 3000_00), description: 'OVERPAYMENT' }],
        received: 0,
        receivedPostings: [],
      };
    });
  }

  balance(debt: Obligation, day: number): number {
    return total(debt.postings, day) + total(debt.receivedPostings, day);
  }

  /** The balance apart from all of TOP's money. */
  ownBalance(debt: Obligation, day: number): number {
    return total(debt.postings, day);
  }

  /** The week before `monday`: payments, payoffs, checks that will bounce, further overpayments, withdrawals. */
  live(monday: number): void {
    const { random } = this;
    const day = monday - 2;
    for (const debt of this.debts) {
      if (random.chance(debt.certified ? 0.02 : 0.2)) debt.certified = !debt.certified;
      const balance = this.balance(debt, day);
      if (balance > 0 && random.chance(0.2)) {
        const cents = random.chance(0.05) ? balance : Math.min(balance, random.integer(1, 150_00));
        debt.postings.push({ day, cents: -cents, description: 'CHECK' });
        if (random.chance(0.15))
          debt.postings.push({ day: day + random.integer(3, 16), cents, description: 'NSF' });
      }
      if (random.chance(0.03))
        debt.postings.push({ day, cents: random.integer(1, 200_00), description: 'ADJ' });
    }
  }

  /** Each line is posted up to 21 days later, in no order. */
  receive(day: number, id: string, cents: number, description: string): void {
    const debt = this.debts.find((each) => each.id === id)!;
    debt.received += cents;
    debt.receivedPostings.push({ day: day + this.random.integer(0, 21), cents, description });
  }

  /** What was posted in the seven days up to `day`. */
  weekOf(debt: Obligation, day: number): Posting[] {
    return [...debt.postings, ...debt.receivedPostings].filter(
      (each) => each.day > day - 7 && each.day <= day,
    );
  }
}

export interface Referral {
  readonly ssn: string;
  balance: number;
  active: boolean;
  /** Offsets less reversals. */
  taken: number;
  readonly reversible: { cents: number; trace: string }[];
}

export class Treasury {
  readonly debts = new Map<string, Referral>();
  /** Every kind of record that has been exchanged. */
  readonly seen = new Set<string>();
  private traces = 100_000_000;

  constructor(private readonly random: Random) {}

  /** Applies an update, and returns the debts that it added, raised or reactivated. */
  update(text: string): Set<string> {
    const against = new Set<string>();
    for (const record of linesOf(text).filter((each) => columns(each, 36) === '1')) {
      const [id, action, ssn] = [columns(record, 17, 34), columns(record, 35), columns(record, 37, 45)];
      const status = columns(record, 132, 133);
      const cents = Number(columns(record, 135, 146));
      this.seen.add(action + status);
      const known = [...this.debts.keys()].some((other) => Number(other) === Number(id));
      expect(known, `${id} is added once, and before anything else`).toBe(action !== 'A');
      if (action === 'A') this.debts.set(id, { ssn, balance: cents, active: true, taken: 0, reversible: [] });
      const debt = this.debts.get(id)!;
      expect(debt?.ssn, `${id} is named by the number and SSN that TOP has`).toBe(ssn);
      if (status) debt.active = status === '!';
      if (action === 'I') debt.balance += cents;
      if (action === 'S') debt.balance -= cents;
      if (action === 'A' || action === 'I' || status === '!') against.add(id);
    }
    return against;
  }

  find(id: string): Referral | undefined {
    return this.debts.get(id) ?? this.debts.get(String(Number(id)));
  }

  /** Takes and reverses offsets, and returns the records of the week's file. */
  collect(day: number): string[] {
    const { random } = this;
    return [...this.debts].flatMap(([id, debt]) => {
      const key = { id, ssn: debt.ssn, date: toDigits(day) };
      const reversed = random.chance(0.04) ? debt.reversible.pop() : undefined;
      if (reversed) {
        const cents = random.chance(0.5) ? reversed.cents : random.integer(1, reversed.cents);
        this.move(debt, -cents, 'reversal');
        return [reversal({ ...key, cents, trace: reversed.trace })];
      }
      if (!debt.active || debt.balance <= 0 || !random.chance(0.1)) return [];
      const taken = {
        cents: Math.min(debt.balance, random.integer(1, 600_00)),
        trace: String(++this.traces),
      };
      debt.reversible.push(taken);
      this.move(debt, taken.cents, 'offset');
      return [offset({ ...key, ...taken })];
    });
  }

  private move(debt: Referral, cents: number, kind: string): void {
    debt.balance -= cents;
    debt.taken += cents;
    this.seen.add(kind);
  }
}
