/** Opens a mapping's state for `crossdock state`, and runs the mapping's state editor on it. */
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { UsageError } from '../common/errors/errors.js';
import { Findings, type Issue } from '../common/errors/findings.js';
import { didYouMean } from '../common/errors/nearest.js';
import { hasConfig } from '../config/home.js';
import type {
  Author,
  State,
  StateChange,
  StateEditor,
  StateView,
  TableToLoad,
} from '../engine/mapping/state-editor.js';
import type { Decision } from '../storage/ledger/audit.js';
import { openStateFolder } from '../storage/scratch/state-folder.js';
import { openTable } from '../table/model/open.js';
import type { Table, TableKind } from '../table/model/table.js';
import { createTableFile } from '../table/model/write.js';
import { openCatalog } from './catalog.js';

/** A mapping's state. It is in `folder`, which `map` was given, or else in the ledger of the gateway's home. */
export interface StateLocation {
  readonly name: string;
  readonly home: string;
  readonly folder?: string;
}

export interface EditableState extends StateLocation {
  readonly editor: StateEditor;
  /** What the state's other kinds of entry are called. */
  readonly otherKinds: readonly string[];
}

/** Who makes a change, as the state itself and as the ledger record it. */
export interface Signature {
  readonly author: Author;
  readonly decision: Decision;
}

/** Mappings that share a state share its editors. Without a `kind`, the named mapping's first is taken. */
export async function findState(
  { mapping: id, kind }: { mapping: string; kind?: string },
  home: string,
  folder?: string,
): Promise<EditableState> {
  const catalog = await openCatalog(home);
  const mapping = await catalog.mapping(id);
  const { state: name } = mapping;
  const sharers = (await catalog.mappings()).filter(({ state }) => state === name);
  const editors = [mapping, ...sharers].flatMap(({ stateEditors = [] }) => stateEditors);
  if (!name || editors.length === 0) throw new UsageError(`${id} has no state that can be edited`);
  const kinds = [...new Set(editors.map(({ entriesName }) => entriesName))];
  const editor = editors.find((each) => !kind || kind === each.entriesName || kind === each.entryName);
  if (!editor) throw new UsageError(`the state of ${id} has no ${kind}${didYouMean(kind ?? '', kinds)}`);
  checkLocation(home, folder);
  return { name, editor, otherKinds: kinds.filter((each) => each !== editor.entriesName), home, folder };
}

export function checkLocation(home: string, folder: string | undefined): void {
  if (folder === undefined && !hasConfig(home))
    throw new UsageError(
      `${home} is not a gateway's home; pass --home DIR, or --state DIR for the state of map`,
    );
}

export function showState(target: EditableState, key: string | undefined): Promise<StateView> {
  return readState(target, (state) => target.editor.show(state, key));
}

export function exportState(
  target: EditableState,
  key: string | undefined,
  path: string,
  kind: TableKind,
): Promise<void> {
  return readState(target, async (state) => {
    const { entriesName, entryName } = target.editor;
    const { columns, rows } = target.editor.export(state, key);
    const file = createTableFile(path, columns, { kind, name: entriesName, rowName: entryName });
    try {
      for (const row of rows) file.add(row);
      await file.close();
    } finally {
      file.abandon();
    }
  });
}

/** Loads every row of a table or, if one has an error, none. `report` is given the findings in either case. */
export async function loadState(
  target: EditableState,
  { path, replace }: { path: string; replace: boolean },
  signature: Signature,
  report: (findings: Findings) => void,
): Promise<string> {
  const table = await openTable(path, {});
  try {
    const rows = { file: basename(path), replace, each: checkRows(table, basename(path), report) };
    return await changeState(target, signature, {
      description: `${target.editor.entriesName} loaded from ${rows.file}`,
      apply: (state, author) => target.editor.load(state, rows, author),
    });
  } finally {
    table.close();
  }
}

function checkRows(table: Table, file: string, report: (findings: Findings) => void): TableToLoad['each'] {
  const isError = ({ severity }: Issue): boolean => severity === 'error';
  return (columns, enter) => {
    const findings = new Findings();
    let invalid = 0;
    for (const row of table.rows(columns)) {
      const objection = row.problems.some(isError) ? undefined : enter(row.values);
      const issues = objection ? [...row.problems, objection] : row.problems;
      for (const issue of issues)
        findings.add({ file, record: row.number, cell: issue.field && row.cell(issue.field) }, issue);
      if (issues.some(isError)) invalid += 1;
    }
    report(findings);
    if (invalid > 0) throw new Error(`nothing was loaded; rows with errors: ${invalid}`);
  };
}

/** Commits all that the change does or, if it throws, none of it. */
export async function changeState(
  { name, home, folder }: StateLocation,
  { author, decision }: Signature,
  change: StateChange,
): Promise<string> {
  if (folder === undefined) {
    const { correctMappingState } = await import('../gateway/transfers/mapping-state.js');
    const correction = { ...decision, what: change.description };
    return correctMappingState(home, name, correction, (state) => change.apply(state, author));
  }
  const store = openStateFolder(folder, name);
  try {
    const outcome = change.apply(store, author);
    store.commit();
    return outcome;
  } finally {
    store.close();
  }
}

export async function readState<T>(
  { name, home, folder }: StateLocation,
  read: (state: State) => T | Promise<T>,
): Promise<T> {
  if (folder === undefined) {
    const { readMappingState } = await import('../gateway/transfers/mapping-state.js');
    return readMappingState(home, name, read);
  }
  if (!existsSync(folder)) throw new UsageError(`there is no folder ${folder}`);
  const store = openStateFolder(folder, name);
  try {
    return await read(store);
  } finally {
    store.close();
  }
}
