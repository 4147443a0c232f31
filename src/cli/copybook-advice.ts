import type { Format } from '../format/model/format.js';
import type { RunResult } from '../engine/results/result.js';
import type { Item } from '../record/layout/layout.js';
import { isFiller } from '../record/layout/structure.js';
import type { LayoutOptions } from './layout-options.js';

/** Suggests the flags whose absence may be why records were rejected, since a copybook cannot say everything. */
export function copybookAdvice(format: Format, options: LayoutOptions, result: RunResult): string[] {
  if (options.copybook === undefined || result.rejected === 0) return [];
  const advice: string[] = [];
  const view = options.select ? undefined : findRedefinition(format.records[0]?.items ?? []);
  if (view)
    advice.push(
      `Every record was judged as ${view.redefines}. If some are of another kind, say how to tell them, as in --select ${view.name}:FIELD=VALUE.`,
    );
  if (result.findings.some(({ code, severity }) => code === 'loose-number' && severity === 'error'))
    advice.push(
      'Some numbers stand at the left of their fields. If the sender writes them so, and they were not cut short, pass --loose-numbers.',
    );
  return advice;
}

function findRedefinition(items: readonly Item[]): Item | undefined {
  return (
    items.find((item) => item.redefines && item.items && !isFiller(item)) ??
    items.map((item) => findRedefinition(item.items ?? [])).find(Boolean)
  );
}
