import { plural } from '../../common/values/text.js';
import type { Columns } from '../../table/model/columns.js';
import type { TableWriter } from '../../table/model/table.js';
import { createTableFile } from '../../table/model/write.js';
import type { ReportFile } from '../results/result.js';
import type { ResultBuilder } from '../results/builder.js';

interface WorklistOptions {
  /** The list asks nothing of staff, so no warning points to it. */
  readonly forInformation?: boolean;
}

interface Worklist extends WorklistOptions {
  readonly name: string;
  rows: number;
  file?: ReportFile;
  table?: TableWriter<object>;
}

/** The workbooks that a mapping fills for staff. Each is made when it gets its first row. */
export class Worklists {
  private readonly lists: Worklist[] = [];

  constructor(private readonly results: ResultBuilder) {}

  open(name: string, columns: Columns, options: WorklistOptions = {}): (row: object) => void {
    const list: Worklist = { ...options, name, rows: 0 };
    this.lists.push(list);
    return (row) => {
      list.rows += 1;
      if (list.rows === 1 && this.results.keepsReports) {
        list.file = this.results.nameReport(`${name}.xlsx`);
        list.table = createTableFile(list.file.path, columns, { kind: 'xlsx', name });
      }
      list.table?.add(row);
    };
  }

  async finish(): Promise<void> {
    for (const { name, rows, file, table, forInformation } of this.lists.splice(0)) {
      if (rows === 0) continue;
      await table?.close();
      if (file) this.results.reports.push(file);
      if (forInformation) continue;
      const where = file ? `see ${file.name}` : 'pass --report DIR to get it';
      const message = `${plural(rows, 'entry needs', 'entries need')} staff attention: ${where}`;
      this.results.report({ file: `worklist ${name}` }, { severity: 'warning', code: 'worklist', message });
    }
  }

  abandon(): void {
    for (const { table } of this.lists) table?.abandon();
  }
}
