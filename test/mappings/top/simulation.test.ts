import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dorToCrs } from '../../../mappings/dor/dor-to-crs.js';
import { crsToTop } from '../../../mappings/top/crs-to-top.js';
import { topToCrs } from '../../../mappings/top/top-to-crs.js';
import { addDays } from '../../../src/common/values/dates.js';
import { createRandom } from '../../../src/common/values/random.js';
import type { Mapping } from '../../../src/engine/mapping/mapping.js';
import { runMapping, openStore } from '../../../src/index.js';
import { column } from '../../../src/table/model/columns.js';
import { writeDemoFiles } from '../../../src/tools/sample.js';
import { scratchFolder } from '../../support/scratch.js';
import { columns, linesOf, offset, reversal, worklist } from '../shared/debt-files.js';
import { newSite } from '../shared/debt-site.js';

const BUSY_WEEKS = 30;
/** Long enough for CRS to post everything, and then for any gap to reach the worklist. */
const QUIET_WEEKS = 9;

/** TOP and CRS, which know of each other only what the files tell them. */
function newWorld(seed: number) {
  const random = createRandom(seed);
  const debts = Array.from({ length: 50 }, (_, index) => ({
    id: `D${index}`,
    ssn: String(219_090_001 + index),
    certified: true,
    crs: random.integer(25_00, 3000_00),
    top: undefined as number | undefined,
    active: false,
    offsets: [] as { cents: number; trace: string }[],
    /** What the client really paid and newly owes, less what TOP has been told of each. */
    unsent: { S: 0, I: 0 },
  }));
  const byId = (id: string) => debts.find((debt) => debt.id === id)!;
  let unposted: { on: number; id: string; cents: number }[] = [];
  let traces = 0;
  const seen = new Set<string>();

  return {
    random,
    debts,
    seen,
    live() {
      for (const debt of debts) {
        if (random.chance(0.04)) debt.certified = !debt.certified;
        const paid = random.chance(0.2) ? random.integer(1, 150_00) : 0;
        const added = random.chance(0.1) ? random.integer(1, 200_00) : 0;
        debt.crs += added - paid;
        if (debt.top !== undefined) debt.unsent = { S: debt.unsent.S + paid, I: debt.unsent.I + added };
      }
    },
    collect(date: string) {
      return debts.flatMap((debt) => {
        const { id, ssn, top = 0 } = debt;
        const reversed = random.chance(0.15) ? debt.offsets.pop() : undefined;
        if (reversed) {
          const cents = random.chance(0.5) ? reversed.cents : random.integer(1, reversed.cents);
          debt.top = top + cents;
          return [reversal({ id, ssn, date, cents, trace: reversed.trace })];
        }
        if (!debt.active || top <= 0 || !random.chance(0.2)) return [];
        const taken = { cents: Math.min(top, random.integer(1, 400_00)), trace: String(++traces) };
        debt.offsets.push(taken);
        debt.top = top - taken.cents;
        return [offset({ id, ssn, date, ...taken })];
      });
    },
    /** CRS posts each line up to 21 days late, and in no order. */
    receiveCash(text: string, day: number) {
      for (const cash of linesOf(text).filter((each) => columns(each, 7, 8) !== 'CR')) {
        const cents = Number(columns(cash, 91, 101)) * (columns(cash, 90) === 'X' ? 1 : -1);
        seen.add(columns(cash, 87, 89));
        unposted.push({ on: day + random.integer(0, 21), id: columns(cash, 102, 114), cents });
      }
    },
    post(day: number) {
      for (const { on, id, cents } of unposted) if (on <= day) byId(id).crs += cents;
      unposted = unposted.filter(({ on }) => on > day);
    },
    receiveUpdate(text: string) {
      for (const record of linesOf(text).filter((each) => columns(each, 36) === '1')) {
        const debt = byId(columns(record, 17, 34));
        const [action, status] = [columns(record, 35), columns(record, 132, 133)];
        const cents = Number(columns(record, 135, 146));
        seen.add(action + status);
        expect(debt.top === undefined, `${debt.id} is added once`).toBe(action === 'A');
        if (action === 'A') Object.assign(debt, { top: cents, active: true });
        if (status) debt.active = status === '!';
        if (action !== 'S' && action !== 'I') continue;
        debt.top! += action === 'I' ? cents : -cents;
        debt.unsent[action] -= cents;
        expect(debt.unsent[action], `${action} on ${debt.id} has a cause`).toBeGreaterThanOrEqual(0);
      }
    },
  };
}

test.each([1, 2, 3])(
  'over many weeks no debt is raised without cause, and none ends too high (seed %i)',
  async (seed) => {
    const world = newWorld(seed);
    const site = newSite();
    const dayOf = (day: number) => addDays('2026-01-05', day);

    /** Now and then a run is lost before its commit, and the rerun must give the same file. */
    async function withCrashes<T extends { text(): string }>(run: (at: typeof site) => Promise<T>) {
      if (!world.random.chance(0.15)) return run(site);
      const lost = newSite();
      cpSync(site.stateFolder, lost.stateFolder, { recursive: true });
      const [first, second] = [await run(lost), await run(site)];
      expect(second.text()).toBe(first.text());
      return second;
    }

    let listed: string[] = [];
    for (let week = 0; week < BUSY_WEEKS + QUIET_WEEKS; week++) {
      const [monday, thursday] = [week * 7, week * 7 + 3];
      if (week < BUSY_WEEKS) world.live();
      else for (const debt of world.debts) debt.certified = true;
      world.post(monday);
      const accounts = world.debts.map(({ id, ssn, crs, certified }) => ({
        id,
        ssn,
        cents: crs,
        certified: certified ? 'Y' : 'N',
      }));
      const update = await withCrashes((at) => at.update(dayOf(monday).slice(5), accounts));
      world.receiveUpdate(update.text());
      for (const { top, active, certified } of world.debts)
        expect(active).toBe(top !== undefined && certified);
      listed = (await worklist(update, 'top-worklist', { 'Debt number': column.text() })).map(
        (row) => row['Debt number'],
      );

      if (week >= BUSY_WEEKS) continue;
      const collections = world.collect(dayOf(thursday).replaceAll('-', ''));
      const cash = await withCrashes((at) => at.collect(dayOf(thursday).slice(5), collections));
      world.receiveCash(cash.text(), thursday);
    }

    const held = world.debts.filter(({ top }) => top !== undefined);
    expect(held.filter(({ top, crs }) => top! > Math.max(crs, 0))).toEqual([]);
    const lower = held.filter(({ top, crs }) => top! < Math.max(crs, 0)).map(({ id }) => id);
    expect(listed.toSorted()).toEqual(lower.toSorted());
    expect(lower.length).toBeLessThan(held.length);
    expect([...world.seen].sort()).toEqual(['A', 'I', 'PMT', 'REV', 'S', 'U!', 'UI']);
  },
);

test("the demo's files tell one story: TOP offsets debts that it was sent, and nothing is over-collected", async () => {
  const folder = scratchFolder();
  const now = '2026-03-02T09:30:00';
  const state = openStore(join(folder, 'state.db'));
  const run = (mapping: Mapping) =>
    runMapping(mapping, {
      inputs: Object.fromEntries(
        writeDemoFiles(mapping, folder, { now }).map((file) => [file.input, { path: file.path }]),
      ),
      outputs: Object.fromEntries(
        Object.keys(mapping.outputs).map((name) => [name, { path: join(folder, mapping.id) }]),
      ),
      settings: mapping.demo!.settings,
      now,
      state,
    });
  const results = [await run(crsToTop), await run(topToCrs), await run(dorToCrs)];
  state.close();
  for (const { status, written } of results) expect([status, written > 5]).toEqual(['ok', true]);
  const warnings = results.flatMap(({ findings }) => findings.filter(({ severity }) => severity !== 'note'));
  expect(warnings.map(({ file }) => file)).toEqual(['worklist intercepts-not-posted']);
});
