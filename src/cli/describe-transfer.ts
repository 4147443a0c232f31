import { describeBalance } from '../engine/results/balance.js';
import { wallTime } from '../common/values/dates.js';
import type { Details, FileDetails } from '../gateway/transfers/details.js';
import { plural } from '../common/values/text.js';
import { openArchive } from '../storage/archive/archive.js';
import type { RunTotals } from '../storage/ledger/held-runs.js';
import { describeInstant } from '../gateway/alerts/conditions.js';
import { alignColumns } from '../app/terminal.js';
import { describeFindings } from './print-result.js';

export function describeTransfer(details: Details, home: string, zone: string): string[] {
  const { id, route, status, reason, result, findings } = details;
  const files = (some: readonly FileDetails[]): string[] => some.flatMap((file) => describeFile(file, home));
  return [
    `Transfer ${id} on ${route}: ${status}`,
    ...(reason === null ? [] : [`  ${reason}`]),
    ...details.totals.flatMap(({ output, runs }) =>
      section(`Totals of ${output}`, describeTotals(id, runs, zone)),
    ),
    ...section('Timeline', describeEvents(details.events, zone)),
    ...section('Inputs', files(details.inputs)),
    ...section('Outputs', files(details.outputs)),
    ...section('Deliveries', alignColumns(details.deliveries.map(deliveryRow))),
    ...section('Balance', result ? describeBalance(result) : []),
    ...section('Findings', describeFindings(findings, result?.findingCounts ?? [])),
    ...section(
      'Reports',
      alignColumns(details.reports.map((file) => [file.name, describeLocation(file, home)])),
    ),
    ...section('What can be done', describeChoices(details)),
  ];
}

export function describeEvents(events: Details['events'], zone: string): string[] {
  return events.map(({ at, kind, message, who, why }) => {
    const by = why === null ? '' : ` (by ${who}: ${why})`;
    return `${wallTime(new Date(at), zone).replace('T', ' ')}  ${kind.padEnd(10)}  ${message}${by}`;
  });
}

function describeTotals(id: number, runs: readonly RunTotals[], zone: string): string[] {
  const rows = runs.map(({ transferId, receivedAt, records, amount }) => [
    transferId === id ? 'this file' : `transfer ${transferId}`,
    describeInstant(receivedAt, zone),
    String(records ?? ''),
    amount ?? '',
  ]);
  return alignColumns([['', 'Received', 'Records', 'Amount'], ...rows]);
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : ['', title, ...lines.map((line) => `  ${line}`)];
}

function describeFile(file: FileDetails, home: string): string[] {
  const { name, role, size, records, tagCount, tagTime, amount, format, encoding, framing } = file;
  const facts = [
    role === 'encrypted' && 'OpenPGP',
    format && encoding ? `${format} in ${encoding}, ${framing}` : format,
    plural(size, 'byte'),
    records !== null && plural(records, 'record'),
    amount !== null && `amount ${amount}`,
    tagCount !== null && `TAG ${tagCount}${tagTime ? ` at ${tagTime.replace('T', ' ')}` : ''}`,
  ];
  return [
    `${name}: ${facts.filter(Boolean).join('; ')}`,
    `  SHA-256 ${file.sha256}`,
    `  ${file.purgedAt ? '' : 'kept at '}${describeLocation(file, home)}`,
  ];
}

function describeLocation({ path, purgedAt }: FileDetails, home: string): string {
  return purgedAt === null ? openArchive(home).locate(path) : `purged on ${purgedAt.slice(0, 10)}`;
}

function deliveryRow({
  destination,
  name,
  state,
  collectedAt,
  error,
}: Details['deliveries'][number]): string[] {
  return [destination, name ?? '', collectedAt === null ? state : 'collected', error ?? ''];
}

function describeChoices({ id, status, cause }: Details): string[] {
  const command = (name: string, effect: string): string[] => [
    `crossdock ${name} ${id} --reason "..."`,
    effect,
  ];
  const repair = [`crossdock repair ${id} --record N --field NAME=VALUE --reason "..."`, 'changes a record'];
  const retry = command('retry', 'translates it again, with its repairs and the present config');
  const discard = command('discard', 'gives it up');
  if (status === 'retrying') return alignColumns([command('retry', 'tries again at once'), discard]);
  if (status === 'delivered') return alignColumns([command('recall', 'takes it back, if it is wrong')]);
  if (status !== 'held') return [];
  const choices: Partial<Record<NonNullable<typeof cause>, string[][]>> = {
    rejects: [repair, retry, command('release', 'sends it without the rejected records')],
    repeat: [command('release', 'sends it as true of today')],
    volume: [command('release', 'sends the shorter list')],
    unusual: [command('release', 'accepts its totals')],
    approval: [command('release', 'approves the output as it is')],
    doubtful: [command('release', 'if it is the whole file')],
    'bad-file': [repair, retry],
    unconfirmed: [command('release', 'if the partner has the file'), command('resend', 'if it has not')],
  };
  return alignColumns([...((cause && choices[cause]) ?? []), discard]);
}
