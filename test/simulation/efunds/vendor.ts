/** A model of eFunds. It does as its files say, reading them by position, and objects to whatever does harm. */
import { expect } from 'vitest';

interface Account {
  house: number;
  /** The addresses to which the head's cards were mailed. Each card voids the one before. */
  readonly cards: number[];
  readonly representatives: Map<string, 'active' | 'deactivated'>;
}

export interface Payment {
  readonly caseId: string;
  readonly number: number;
  readonly cents: number;
}

export interface CardChange {
  readonly caseId: string;
  readonly isDeactivation: boolean;
  /** The house to which a replacement for the head's card is mailed. */
  readonly replacedAt?: number;
}

export function listDetails(file: string): string[] {
  return file.split('\r\n').filter((line) => line.startsWith('DT'));
}

export class Vendor {
  readonly accounts = new Map<string, Account>();
  /** By case and issuance number. */
  readonly paid = new Map<string, Payment>();

  takeCases(file: string): CardChange[] {
    return listDetails(file).map((line) => {
      const [action, caseId, cardholder] = [line.slice(2, 4), line.slice(4, 13), line.slice(13, 15)];
      const hasCard = line[175] === 'T';
      if (cardholder === '01') return this.changeHead(caseId, action, parseInt(line.slice(70, 100)), hasCard);
      const { representatives } = this.accounts.get(caseId)!;
      if (action !== '03') {
        expect(representatives.get(cardholder), 'access is given back').not.toBe('deactivated');
        expect(hasCard && representatives.has(cardholder), "a representative's card is voided").toBe(false);
      }
      representatives.set(cardholder, action === '03' ? 'deactivated' : 'active');
      return { caseId, isDeactivation: action === '03' };
    });
  }

  private changeHead(caseId: string, action: string, house: number, hasCard: boolean): CardChange {
    expect(action, 'an account is added once').toBe(this.accounts.has(caseId) ? '02' : '01');
    const account: Account = this.accounts.get(caseId) ?? { house, cards: [], representatives: new Map() };
    this.accounts.set(caseId, account);
    expect(house, 'an old address wins').toBeGreaterThanOrEqual(account.house);
    account.house = house;
    if (!hasCard) return { caseId, isDeactivation: false };
    expect(account.cards, 'a card order acts twice').not.toContain(house);
    account.cards.push(house);
    return { caseId, isDeactivation: false, replacedAt: account.cards.length > 1 ? house : undefined };
  }

  takeBenefits(file: string): Payment[] {
    const tonight = new Map<string, Payment>();
    for (const line of listDetails(file)) {
      const [caseId, number] = [line.slice(2, 11), parseInt(line.slice(11, 23))];
      const key = `${caseId}/${number}`;
      expect(this.accounts.has(caseId), 'a benefit has an account').toBe(true);
      expect(this.paid.has(key), 'an issuance is paid twice').toBe(false);
      tonight.set(key, {
        caseId,
        number,
        cents: (tonight.get(key)?.cents ?? 0) + Number(line.slice(34, 41)),
      });
    }
    for (const [key, payment] of tonight) this.paid.set(key, payment);
    return [...tonight.values()];
  }
}

export interface Debit {
  readonly id: string;
  readonly kind: 'EX' | 'RP';
  readonly cents: number;
}

/** The vendor's file of money that it took off an account on 1 March 2026. */
export function writeDebits(sequence: number, debits: readonly Debit[]): string {
  const digits = (value: number, width: number) => String(value).padStart(width, '0');
  const person = `000007001123456789899017001${'ROBIN'.padEnd(16)}${'EXAMPLE'.padEnd(25)}`;
  const totals = ['EX', 'RP'].map((kind) => {
    const ofKind = debits.filter((debit) => debit.kind === kind);
    return (
      digits(ofKind.length, 9) +
      digits(
        ofKind.reduce((sum, { cents }) => sum + cents, 0),
        13,
      )
    );
  });
  const lines = [
    `HDEXPUNGE 2026030121000000${digits(sequence, 6)}NC`,
    ...debits.map(({ id, kind, cents }) => `${kind}${person}${digits(cents, 7)}2026030101F${id}`),
    `TR${totals.join('')}`,
  ];
  return lines.map((line) => `${line.padEnd(120)}\r\n`).join('');
}
