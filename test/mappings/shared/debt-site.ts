import { crsToTop } from '../../../mappings/top/crs-to-top.js';
import { topToCrs } from '../../../mappings/top/top-to-crs.js';
import type { RunOptions } from '../../../src/engine/mapping/options.js';
import { map } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';
import { actions, extracts, fileOf, TOP_SETTINGS, type Account } from './debt-files.js';

type Options = Pick<RunOptions, 'settings' | 'onError'> & { files?: Readonly<Record<string, string>> };

/** A site that exchanges files with TOP. Days are given as `MM-dd`, in 2026. */
export function newSite(stateFolder = scratchFolder()) {
  const on = (day: string) => ({ stateFolder, now: `2026-${day}T09:30:00` });
  return {
    stateFolder,
    async update(day: string, accounts: readonly Account[], { files, settings, onError }: Options = {}) {
      const options = { ...on(day), onError, settings: { ...TOP_SETTINGS, ...settings } };
      const result = await map(crsToTop, { ...extracts(accounts), ...files }, options);
      return { ...result, sent: result.status === 'ok' ? actions(result.text()) : undefined };
    },
    collect: (day: string, collections: readonly string[], options: Options = {}) =>
      map(topToCrs, { collections: fileOf(collections) }, { ...on(day), ...options }),
  };
}

/** One whose only debt, of $500.00, went to TOP on 2 March. */
export async function siteWithDebt(account: Account = {}) {
  const site = newSite();
  await site.update('03-02', [account]);
  return site;
}
