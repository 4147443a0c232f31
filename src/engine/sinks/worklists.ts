import type { Columns } from '../../table/model/columns.js';
import type { TableWriter } from '../../table/model/table.js';
import { createTableFile } from '../../table/model/write.js';
import type { ReportFile } from '../results/result.js';
import type { RunProgress } from '../results/progress.js';

interface Worklist {
  readonly name: string;
  rows: number;
  file?: ReportFile;
  table?: TableWriter<object>;
}

/** The workbooks that a mapping fills for staff. Each is made when it gets its first row. */
export class Worklists {
  private readonly lists: Worklist[] = [];

  constructor(private readonly progress: RunProgress) {}

  open(name: string, columns: Columns): (row: object) => void {
    const list: Worklist = { name, rows: 0 };
    this.lists.push(list);
    return (row) => {
      if (list.rows++ === 0) {
        list.file = this.progress.reportFile(`${name}.xlsx`);
        list.table = list.file && createTableFile(list.file.path, columns, { kind: 'xlsx', name });
      }
      list.table?.add(row);
    };
  }

  async finish(): Promise<void> {
    for (const { name, rows, file, table } of this.lists.splice(0)) {
      if (rows === 0) continue;
      await table?.close();
      if (file) this.progress.reports.push(file);
      const where = file ? `see ${file.name}` : 'pass --report DIR to get it';
      const message = `${rows} ${rows === 1 ? 'entry needs' : 'entries need'} staff attention: ${where}`;
      this.progress.remark({ file: `worklist ${name}` }, { severity: 'warning', code: 'worklist', message });
    }
  }

  abandon(): void {
    for (const { table } of this.lists) table?.abandon();
  }
}
