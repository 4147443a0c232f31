import { appendFileSync, writeFileSync } from 'node:fs';
import { FileError } from '../../common/errors/errors.js';
import { openTable } from '../../table/model/open.js';
import { type Table, type TableOptions, type TableRow } from '../../table/model/table.js';
import type { Issue } from '../../common/errors/findings.js';
import type { At, TableInput } from '../mapping/mapping.js';
import type { InputFile } from '../mapping/options.js';
import { fileName, tagMismatch } from '../../format/validate/reader.js';
import { hasError } from '../../format/validate/record-check.js';
import { Account } from '../results/account.js';
import type { RunProgress } from '../results/progress.js';
import { type InputSource, type Settle, unsound } from './source.js';

interface TableFile {
  readonly name: string;
  readonly declared: TableInput;
  readonly file: InputFile;
}

type Row = TableRow<Readonly<Record<string, unknown>>>;

export async function tableSource(input: TableFile, options: TableOptions = {}): Promise<InputSource> {
  const { declared, file } = input;
  const encoding = file.encoding ?? options.encoding;
  const opened = await openTable(file.path, { sheet: declared.sheet, ...options, encoding }).catch(
    tableErrorOnly,
  );
  const table = opened instanceof FileError ? unreadable(opened) : opened;
  return {
    *scan(which) {
      if (which === 'controls') return;
      try {
        for (const row of table.rows(declared.columns)) {
          if (which === 'unchecked' || !hasError(row.problems)) yield row.values;
        }
      } catch (error) {
        tableErrorOnly(error);
      }
    },
    settle: (settle, progress) => settleRows(input, table, settle, progress),
    close: () => table.close(),
  };
}

function tableErrorOnly(error: unknown): FileError {
  if (error instanceof FileError) return error;
  throw error;
}

/** Puts the fault off until the table is read, where it becomes a finding like any other. */
function unreadable(error: FileError): Pick<Table, 'rows' | 'envelope' | 'close'> {
  const fail = (): never => {
    throw error;
  };
  return { rows: fail, envelope: fail, close: () => undefined };
}

function settleRows(
  { name, declared, file: source }: TableFile,
  table: Pick<Table, 'rows' | 'envelope'>,
  settle: Settle,
  progress: RunProgress,
): void {
  const file = fileName(source);
  const { columns, amount } = declared;
  const account = new Account(amount === undefined ? undefined : columns[amount]?.scale);
  let rejectsPath: string | undefined;

  const keep = (row: Row): void => {
    if (rejectsPath === undefined) {
      const { head, extension } = table.envelope();
      rejectsPath = progress.reportFile(`${file}.rejected.${extension.replace('.', '')}`)?.path;
      if (rejectsPath !== undefined) writeFileSync(rejectsPath, head, { mode: 0o600 });
    }
    if (rejectsPath !== undefined) appendFileSync(rejectsPath, row.source());
  };

  const settleRow = (row: Row): void => {
    const remark = (said: Issue): void => {
      const cell = said.field === undefined ? undefined : row.cell(said.field);
      progress.findings.add({ file, record: row.number, cell }, said);
    };
    row.problems.forEach(remark);
    const at: At = { file, number: row.number, type: 'row', remark };
    const outcome = hasError(row.problems) ? unsound : settle(row.values as never, at);
    const cents = amount === undefined ? undefined : row.values[amount];
    account.enter(outcome, typeof cents === 'bigint' ? cents : 0n);
    if (outcome.is !== 'rejected') return;
    outcome.remarks.forEach(remark);
    keep(row);
  };

  try {
    for (const row of table.rows(columns)) settleRow(row);
    // Whether the heading of a table is one of its records is a matter of opinion, so a TAG may count either way.
    const { read } = account.counted();
    const mismatch = tagMismatch(source, read + 1) && tagMismatch(source, read);
    if (mismatch) progress.remark({ file }, mismatch);
  } catch (error) {
    const { code, message, record } = tableErrorOnly(error);
    progress.remark({ file, record }, { severity: 'error', code, message });
  }
  if (rejectsPath !== undefined) appendFileSync(rejectsPath, table.envelope().tail);
  const counted = account.counted();
  progress.inputs.push({
    name,
    file,
    records: counted.read,
    details: counted.read,
    ...counted,
    controls: [],
    rejectsPath,
  });
}
