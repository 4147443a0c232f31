import type { Finding } from '../../common/errors/findings.js';
import { archivePath } from '../../storage/archive/archive.js';
import { listFindings, findResult } from '../../storage/ledger/results.js';
import type { FileRow } from '../../storage/database/tables.js';
import { getTransfer } from '../../storage/ledger/transfers.js';
import type { Context } from '../context.js';
import type { Page, PageRequest } from '../../tools/inspect/page.js';
import type { RecordPage, RecordProblem, ShownRecord } from '../shapes/records.js';

type Reading = Omit<PageRequest, 'number' | 'revealed'> & { readonly records?: number | null };

/** How an archived file is read: as its translation read or wrote it, or else as its route would. */
export async function readingOf({ home, ledger, site }: Context, file: FileRow): Promise<Reading> {
  const { routes, catalog } = site();
  const known = await catalog.formats();
  const ifKnown = (id?: string | null): string | undefined => known.find((format) => format.id === id)?.id;
  const path = archivePath(home, file.path);
  const transfer = await getTransfer(ledger, file.transferId);
  const route = routes.find(({ name }) => name === transfer.route);
  const { encoding, framing, recordLength: fixedLength } = route?.from ?? {};
  if (file.role === 'report' || file.role === 'encrypted') return { path };
  if (file.role === 'output') {
    const form = file.encoding && file.framing ? { encoding: file.encoding, framing: file.framing } : {};
    return { path, format: ifKnown(file.format), fixedLength, ...form };
  }
  const inputs =
    (await findResult(ledger, file.transferId))?.inputs.filter(({ name }) => name === file.label) ?? [];
  const read = inputs.find((input) => input.file === file.name) ?? inputs[0];
  const declared = route?.mapping ? (await catalog.mapping(route.mapping)).inputs[file.label] : undefined;
  const format = read?.format ?? (declared && 'format' in declared ? declared.format.id : route?.format);
  const records = file.role === 'input' && read?.file === file.name ? read.records : undefined;
  return { path, format: ifKnown(format), encoding, framing, fixedLength, ...read?.form, records };
}

/** Adds what the translation found, such as a mapping's reasons for rejecting, to what the record shows by itself. */
export async function withFindings(
  { ledger }: Context,
  file: FileRow,
  reading: Reading,
  page: Page,
): Promise<RecordPage> {
  const all = file.role === 'input' ? await listFindings(ledger, file.transferId) : [];
  const findings = all.filter((finding) => finding.file === file.name);
  const numbersOf = (severities: readonly string[]): number[] =>
    findings.flatMap(({ severity, record }) =>
      record !== null && severities.includes(severity) ? record : [],
    );
  const rejected = new Set(numbersOf(['error']));
  const flagged = numbersOf(['error', 'warning']).sort((a, b) => a - b);
  const number = page.record?.number ?? 0;
  const counted = reading.records ?? file.records ?? 0;
  return {
    ...page,
    transferId: file.transferId,
    file,
    format: reading.format ?? null,
    total: page.total ?? (counted >= number ? counted : null),
    lines: page.lines.map((line) => ({ ...line, bad: line.bad || rejected.has(line.number) })),
    record: page.record && { ...page.record, problems: problemsOf(page.record, findings) },
    flagged: {
      previous: flagged.findLast((each) => each < number) ?? null,
      next: flagged.find((each) => each > number) ?? null,
    },
  };
}

function problemsOf(
  { number, problems, fields }: ShownRecord,
  findings: readonly Finding[],
): RecordProblem[] {
  const isNew = ({ code, field }: Finding): boolean =>
    !problems.some((problem) => problem.code === code && (problem.field ?? null) === field);
  const found = findings.filter((finding) => finding.record === number && isNew(finding));
  return [
    ...problems,
    ...found.map(({ severity, code, file, field, columns, message }) => {
      const named = fields.find(({ name }) => name === field);
      return {
        severity,
        code,
        field: field ?? undefined,
        columns: columns ?? (named && [named.start, named.start + named.length - 1]),
        message: message.slice(message.indexOf(': ', file.length) + 2),
      };
    }),
  ];
}
