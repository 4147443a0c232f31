/**
 * Repairs the records of a held transfer. The input stays in the archive as it came. Each repair archives a small file
 * of all the edits so far, which every later translation applies.
 */
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { wallTime } from '../../common/values/dates.js';
import { plural } from '../../common/values/text.js';
import type { RecordEdit } from '../../format/model/files.js';
import { inWorkFolder, insertArchived, openArchive, workFolder } from '../../storage/archive/archive.js';
import type { FileRow, Ledger, Transfer } from '../../storage/database/tables.js';
import { appendAudit, type Decision } from '../../storage/ledger/audit.js';
import { insertFile } from '../../storage/ledger/files.js';
import { findInputResult, findResult, listFindings } from '../../storage/ledger/results.js';
import { getTransfer, listFiles } from '../../storage/ledger/transfers.js';
import type { Change, OrRefusal, RepairPlan, RepairTarget, RepairTasks } from '../../tools/repair/repair.js';
import { readEdits } from '../process/inputs.js';
import type { Route } from '../routes/route.js';
import { describeStatus, operation, Refused } from './operations.js';

export interface RepairContext {
  readonly home: string;
  readonly ledger: Ledger;
  readonly routes: readonly Route[];
  readonly timeZone: string;
  readonly tasks: RepairTasks;
}

export interface InputChoice extends Decision {
  /** The name of an input or of its file, where the transfer has several. */
  readonly input?: string;
  readonly fileId?: number;
}

/** One input of a held transfer. Several share a file if they are sheets of one workbook. */
interface HeldInput {
  readonly name: string;
  readonly file: FileRow;
  readonly rejected: readonly number[];
}

interface RepairSummary {
  readonly input: string;
  readonly fileId: number;
  readonly file: string;
  readonly rejected: number;
  readonly repairs: { record: number; fields: string[]; dropped: boolean }[];
}

interface Lent {
  readonly transfer: Transfer;
  readonly route: Route;
  readonly file: FileRow;
  readonly target: RepairTarget;
  /** Earlier edits to the file's other sheets. */
  readonly otherEdits: readonly RecordEdit[];
}

/** The timeline lists no more record numbers than this. */
const MOST_LISTED = 20;

function isRepairable({ status, step }: Transfer): boolean {
  return status === 'held' && step === 'translate';
}

/** The inputs of a held transfer, with the names of what has been repaired in them, and none of the values. */
export async function listRepairable(
  { home, ledger, routes }: Pick<RepairContext, 'home' | 'ledger' | 'routes'>,
  id: number,
): Promise<RepairSummary[]> {
  const transfer = await getTransfer(ledger, id);
  const route = routes.find(({ name }) => name === transfer.route);
  if (!isRepairable(transfer) || !(route?.mapping ?? route?.format)) return [];
  const files = await listFiles(ledger, id);
  const summaries: RepairSummary[] = [];
  for (const { name, file, rejected } of await listInputs(ledger, id, files)) {
    const edits = (await readEdits(home, file, files)) ?? [];
    const repairs = edits
      .filter(({ input }) => input === name)
      .map(({ record, fields, drop }) => ({ record, fields: Object.keys(fields), dropped: drop }));
    summaries.push({ input: name, fileId: file.id, file: file.name, rejected: rejected.length, repairs });
  }
  return summaries;
}

/** Returns the timeline's words for the repair. The transfer stays held until it is retried. */
export function repair(
  context: RepairContext,
  id: number,
  order: InputChoice,
  change: Change,
): Promise<string> {
  const { home, ledger, routes, tasks } = context;
  return withInput(context, id, order, 'correctedFile' in change, async (lent) => {
    const { transfer, file, target } = lent;
    const plan = orRefuse(id, await tasks.planRepair({ target, change }));
    const message = describeRepair(lent, plan);
    const path = join(target.folder, 'edits');
    await writeFile(path, JSON.stringify([...lent.otherEdits, ...plan.edits]), { mode: 0o600 });
    const archived = await openArchive(home).add(path, order.at);

    const record = operation('repaired', async ({ trx, transfer: present, decide, refuse }) => {
      if (present.version !== transfer.version) throw refuse('it changed meanwhile. Look at it again');
      await insertFile(trx, {
        ...archived,
        transferId: id,
        role: 'changes',
        label: file.label,
        name: `${file.name}.repair`,
        repairOf: file.id,
        createdAt: order.at.toISOString(),
      });
      await decide(message, {});
    });
    await insertArchived(ledger, home, [archived.path], (trx) => record(trx, routes, id, order));
    return message;
  });
}

/** Lends a workbook of an input's rejected records, which `repair` takes back. It holds personal data, so this is audited. */
export function withRejectsWorkbook<T>(
  context: RepairContext,
  id: number,
  order: InputChoice,
  use: (workbook: { path: string; name: string; records: number }) => Promise<T>,
): Promise<T> {
  return withInput(context, id, order, true, async ({ file, target }) => {
    const name = `${file.name}.rejected.xlsx`;
    const path = join(target.folder, 'rejected.xlsx');
    const { records } = orRefuse(id, await context.tasks.writeRejects({ target, path }));
    const entry = { action: 'downloaded', target: `transfer ${id}`, detail: `${name}: ${order.why}` };
    await appendAudit(context.ledger, order, entry);
    return use({ path, name, records });
  });
}

async function withInput<T>(
  { home, ledger, routes, timeZone }: RepairContext,
  id: number,
  choice: InputChoice,
  needsRejects: boolean,
  use: (lent: Lent) => Promise<T>,
): Promise<T> {
  const transfer = await getTransfer(ledger, id);
  if (transfer.status !== 'held') throw refusal(id, describeStatus(transfer));
  if (!isRepairable(transfer)) throw refusal(id, `it is not held for its records: ${transfer.reason}`);
  const route = routes.find(({ name }) => name === transfer.route);
  if (!route) throw refusal(id, `the config has no route ${transfer.route}`);
  const files = await listFiles(ledger, id);
  const inputs = await listInputs(ledger, id, files);
  if (needsRejects && transfer.rejected && inputs.every(({ rejected }) => rejected.length === 0))
    throw refusal(id, 'the numbers of its rejected records were not kept when it was held. Retry it first');
  const { name, file, rejected } = chooseInput(id, inputs, choice, needsRejects);
  if (file.purgedAt !== null) throw refusal(id, 'its files were purged, at the end of their retention');

  const edits = (await readEdits(home, file, files)) ?? [];
  const rejects = {
    source: `${name} ${file.sha256.slice(0, 12)}`,
    numbers: rejected,
    problems: await describeProblems(ledger, file),
  };
  const { mapping, format, settings, from } = route;
  const reading = { mapping, format, settings, now: wallTime(choice.at, timeZone), input: name, rejects };
  const form = { name: file.name, encoding: from.encoding, framing: from.framing };
  await mkdir(workFolder(home), { recursive: true, mode: 0o700 });
  return inWorkFolder(home, (folder) =>
    openArchive(home).withFile(file, (path) => {
      const own = edits.filter(({ input }) => input === name);
      const target = { ...reading, folder, file: { ...form, path, edits: own } };
      return use({ transfer, route, file, target, otherEdits: edits.filter(({ input }) => input !== name) });
    }),
  );
}

async function listInputs(ledger: Ledger, id: number, files: readonly FileRow[]): Promise<HeldInput[]> {
  const result = await findResult(ledger, id);
  const received = files.filter(({ role }) => role === 'input');
  const sheets = result?.inputs.filter(({ name }) => !received.some(({ label }) => label === name)) ?? [];
  return received.flatMap((file) =>
    [
      { name: file.label, ...findInputResult(result, file, files) },
      ...sheets.filter((sheet) => sheet.file === file.name),
    ].map(({ name, rejectedNumbers }) => ({ name, file, rejected: expandRanges(rejectedNumbers) })),
  );
}

/** `2,5-7` gives 2, 5, 6 and 7. */
function expandRanges(ranges = ''): number[] {
  return Array.from(ranges.matchAll(/(\d+)(?:-(\d+))?/g)).flatMap(([, first, last = first]) =>
    Array.from({ length: Number(last) - Number(first) + 1 }, (_, index) => Number(first) + index),
  );
}

function chooseInput(
  id: number,
  inputs: readonly HeldInput[],
  { input, fileId }: InputChoice,
  needsRejects: boolean,
): HeldInput {
  if (inputs.length === 0) throw refusal(id, 'none of its files could be opened');
  const list = (some: readonly HeldInput[]): string =>
    some.map(({ name, file }) => `${name} (${file.name})`).join(', ');
  const named = inputs.filter(
    ({ name, file }) => (fileId ?? file.id) === file.id && [undefined, name, file.name].includes(input),
  );
  if (named.length === 0) throw refusal(id, `it has no such input; it has ${list(inputs)}`);
  const fitting = named.filter(({ rejected }) => !needsRejects || rejected.length > 0);
  const [chosen, other] = fitting;
  if (!chosen) throw refusal(id, 'no record of it was rejected');
  if (other) throw refusal(id, `pass --input with the name of one input or file: ${list(fitting)}`);
  return chosen;
}

async function describeProblems(ledger: Ledger, file: FileRow): Promise<Record<number, string>> {
  const problems: Record<number, string> = {};
  for (const { severity, file: name, record, message } of await listFindings(ledger, file.transferId)) {
    if (severity !== 'error' || name !== file.name || record === null) continue;
    problems[record] = [problems[record] ?? [], message].flat().join('; ');
  }
  return problems;
}

function describeRepair({ route, file, target }: Lent, { changes, invalid }: RepairPlan): string {
  const numbers = (edits: readonly RecordEdit[]): string => {
    const listed = edits.slice(0, MOST_LISTED).map(({ record }) => record);
    const more = edits.length > MOST_LISTED ? ` and ${edits.length - MOST_LISTED} more` : '';
    return `${edits.length === 1 ? 'record' : 'records'} ${listed.join(', ')}${more}`;
  };
  const changed = changes.filter(({ fields }) => Object.keys(fields).length > 0);
  const names = new Set(changed.flatMap(({ fields }) => Object.keys(fields)));
  const dropped = changes.filter(({ drop }) => drop);
  const wasDropped = new Set(target.file.edits?.filter(({ drop }) => drop).map(({ record }) => record));
  const restored = changes.filter(({ drop, record }) => !drop && wasDropped.has(record));
  const fallsOff = route.replacesList ? ", and whoever is dropped falls off the partner's list" : '';
  const parts = [
    changed.length > 0 && `${[...names].join(', ')} changed in ${numbers(changed)}`,
    dropped.length > 0 && `${numbers(dropped)} dropped${fallsOff}`,
    restored.length > 0 && `${numbers(restored)} no longer dropped`,
    invalid > 0 && `${plural(invalid, 'record')} still invalid`,
  ];
  const sheet = target.input === file.label ? '' : ` (${target.input})`;
  return `${file.name}${sheet}: ${parts.filter(Boolean).join('; ')}`;
}

function refusal(id: number, reason: string): Refused {
  return new Refused(`transfer ${id} cannot be repaired: ${reason}`);
}

function orRefuse<T extends object>(id: number, outcome: OrRefusal<T>): T {
  if ('refusal' in outcome) throw refusal(id, outcome.refusal);
  return outcome;
}
