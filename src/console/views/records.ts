import type { Finding } from '../../common/errors/findings.js';
import type { Format } from '../../format/model/format.js';
import type { Route } from '../../gateway/routes/route.js';
import type { FileRow } from '../../storage/database/tables.js';
import { findLayouts } from '../../storage/ledger/layouts.js';
import { findInputResult, findResult, listFindings } from '../../storage/ledger/results.js';
import { getTransfer, listFiles } from '../../storage/ledger/transfers.js';
import type { FileView, Page } from '../../tools/inspect/page.js';
import { snapshotLayout } from '../../tools/inspect/snapshot.js';
import type { Context } from '../context.js';
import type { RecordPage, RecordProblem, ShownRecord } from '../shapes/records.js';

type Sources = Pick<Context, 'ledger' | 'site'>;

/** What the ledger knows that bears on showing an archived file. */
interface Inspection {
  readonly file: FileRow;
  readonly view: FileView;
  /** What the translation found in the file, such as a mapping's reasons for rejecting a record. */
  readonly findings: readonly Finding[];
  /** How many records it has, where that is known without reading it. */
  readonly records?: number | null;
}

/** A file is shown as its translation read or wrote it. What that did not record is taken from today's route. */
export async function loadInspection(context: Sources, file: FileRow): Promise<Inspection> {
  if (file.role === 'report' || file.role === 'encrypted')
    return { file, view: {}, findings: [], records: file.records };
  const { ledger } = context;
  const transfer = await getTransfer(ledger, file.transferId);
  const route = context.site().routes.find(({ name }) => name === transfer.route);
  const fixedLength = route?.from.recordLength;
  if (file.role === 'output') {
    const layouts = await chooseLayouts(context, file, file.format ?? undefined, route, []);
    const form = { encoding: file.encoding ?? undefined, framing: file.framing ?? undefined, fixedLength };
    return { file, view: { ...form, ...layouts }, findings: [], records: file.records };
  }

  const result = await findResult(ledger, transfer.id);
  const own = findInputResult(result, file, await listFiles(ledger, transfer.id));
  // Rejected records are in the form of the input that they came from.
  const read = own ?? result?.inputs.find(({ name }) => name === file.label);
  const allFindings = file.role === 'input' ? await listFindings(ledger, transfer.id) : [];
  const findings = allFindings.filter((finding) => finding.file === file.name);
  const formatId = read?.format ?? route?.formats.inputs[file.label]?.id;
  // An input that came as a table does not have the columns of its format.
  const isTable = read !== undefined && read.format === undefined;
  const layouts = isTable ? {} : await chooseLayouts(context, file, formatId, route, findings);
  const form = { encoding: route?.from.encoding, framing: route?.from.framing, fixedLength, ...read?.form };
  return { file, view: { ...form, ...layouts }, findings, records: own?.records };
}

/** Gives the layout that the file recorded. If it recorded none, today's layout of `formatId` is assumed. */
async function chooseLayouts(
  { ledger, site }: Sources,
  file: FileRow,
  formatId: string | undefined,
  route: Route | undefined,
  findings: readonly Finding[],
): Promise<FileView> {
  const recorded = await findLayouts(ledger, file.id);
  // A custom mapping may have formats that the catalog does not list.
  const side = file.role === 'output' ? route?.formats.outputs : route?.formats.inputs;
  const ofRoute = side?.[file.label];
  const formats: (Format | undefined)[] = [ofRoute, ...(await site().catalog.formats())];
  const id = recorded?.layout.id ?? formatId;
  const format = formats.find((each) => each?.id === id);
  const today = format && snapshotLayout(format);
  const replacement = ofRoute && ofRoute.id !== id ? snapshotLayout(ofRoute) : undefined;
  if (recorded)
    return { ...recorded, otherVersions: recorded.otherVersions.concat(today ?? []), replacement };
  return { layout: today, replacement, knownErrors: findings.filter(({ severity }) => severity === 'error') };
}

/** Adds what the translation found to what the records show by themselves. */
export function buildRecordPage({ file, view, findings, records }: Inspection, page: Page): RecordPage {
  const numbersWith = (severities: readonly string[]): number[] =>
    findings.flatMap(({ severity, record }) =>
      record !== null && severities.includes(severity) ? record : [],
    );
  const rejected = new Set(numbersWith(['error']));
  const flagged = numbersWith(['error', 'warning']).sort((a, b) => a - b);
  const number = page.record?.number ?? 0;
  const counted = records ?? 0;
  return {
    ...page,
    transferId: file.transferId,
    file,
    format: view.layout?.id ?? null,
    total: page.total ?? (counted >= number ? counted : null),
    lines: page.lines.map((line) => ({ ...line, bad: line.bad || rejected.has(line.number) })),
    record: page.record && { ...page.record, problems: mergeProblems(page.record, findings) },
    flagged: {
      previous: flagged.findLast((each) => each < number) ?? null,
      next: flagged.find((each) => each > number) ?? null,
    },
  };
}

function mergeProblems(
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
