import { z } from 'zod';
import { setting, type RunContext } from '#sdk/mapping';
import { postingWindow, type Debt } from '../../shared/debts.js';

/** A debt that an intercept may pay. A lower rank is paid first, and within a rank the oldest. */
export type Payable = Debt & { readonly rank?: number };

/** The part of an intercept that went to one debt. This is stored. */
export interface Share {
  readonly debtId: string;
  readonly amount: bigint;
}

export interface Allocation {
  readonly shares: readonly (Share & { readonly left: bigint })[];
  readonly excess: bigint;
}

/** What was left of a debt after an intercept that the claim system may not have posted. This is stored. */
interface Remainder {
  readonly left: bigint;
  readonly on: string;
}

/** The balances that intercepts are spread over, kept on disk in the order of payment. */
export function openBalances(run: RunContext, debts: Iterable<Payable>, postingDays: number) {
  const today = run.now.slice(0, 10);
  const inOrder = run.spill<Pick<Debt, 'id' | 'program' | 'balance'>>();
  for (const { id, ssn, program, balance, began = '9999-99-99', rank = 0 } of debts)
    inOrder.set([ssn, String(rank).padStart(3, '0'), began, id].join('|'), { id, program, balance });

  const mayBeUnposted = postingWindow(run.now, postingDays);
  const remainders = run.state.collection<Remainder>('remainders');
  for (const [id, { on }] of remainders.entries()) if (!mayBeUnposted(on)) remainders.delete(id);

  return {
    /** Divides an amount among a debtor's debts, without taking it. Gives `undefined` if a balance is blank. */
    allocate(ssn: string, programs: readonly string[], cents: bigint): Allocation | undefined {
      const shares: Allocation['shares'][number][] = [];
      let excess = cents;
      for (const [, { id, program, balance }] of inOrder.entries(`${ssn}|`)) {
        if (excess === 0n) break;
        if ((program !== '' && !programs.includes(program)) || shares.some(({ debtId }) => debtId === id))
          continue;
        if (balance === null) return undefined;
        const owed = least(balance, remainders.get(id)?.left ?? balance);
        if (owed <= 0n) continue;
        const amount = least(owed, excess);
        shares.push({ debtId: id, amount, left: owed - amount });
        excess -= amount;
      }
      return { shares, excess };
    },

    take({ shares }: Allocation): void {
      for (const { debtId, left } of shares) remainders.set(debtId, { left, on: today });
    },

    giveBack(shares: readonly Share[]): void {
      for (const { debtId, amount } of shares) {
        const remainder = remainders.get(debtId);
        if (remainder) remainders.set(debtId, { ...remainder, left: remainder.left + amount });
      }
    },
  };
}

function least(one: bigint, other: bigint): bigint {
  return one < other ? one : other;
}

/** Pairs such as `FS:202`: one of DOR's program codes, and a program of the claim system that it pays. */
export function programsSetting(defaults: readonly string[]) {
  const pair = z.string().regex(/^[^:\s]+:[^:\s]+$/, 'expected pairs such as FS:202');
  return setting
    .list()
    .pipe(z.array(pair))
    .default([...defaults]);
}

export function programsPaidBy(code: string, pairs: readonly string[]): string[] | undefined {
  const programs = pairs.flatMap((pair) =>
    pair.startsWith(`${code}:`) ? [pair.slice(code.length + 1)] : [],
  );
  return programs.length > 0 ? programs : undefined;
}
