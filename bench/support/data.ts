import { closeSync, fsyncSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { demoExtracts } from '../../mappings/crs/demo.js';
import { toAlpha } from '../../mappings/shared/names.js';
import { syntheticPerson } from '../../mappings/shared/people.js';
import { crsClients } from '../../mappings/crs/formats/clients.js';
import { sampleClient } from '../../mappings/crs/samples.js';
import { dorSetoff } from '../../mappings/dor/formats/setoff.js';
import { crsToTop } from '../../mappings/top/crs-to-top.js';
import { loadFormat } from '../../src/format/load/load.js';
import type { Format, RecordToWrite } from '../../src/format/model/format.js';
import type { DemoFile } from '../../src/engine/mapping/mapping.js';
import type { OutputFile } from '../../src/engine/mapping/options.js';
import { createRandom, type Random } from '../../src/common/values/random.js';
import { writeRecords } from '../../src/tools/records.js';
import { isEbcdic } from '../../src/common/encoding/encodings.js';
import type { Values } from '../../src/record/layout/layout.js';
import { placeFields } from '../../src/record/layout/placement.js';
import { peerFile } from './processes.js';

export const SETOFF_BYTES = 110;
export const ACCOUNT_BYTES = 100;
export const CLIENT_BYTES = 340;
export const NOW = '2026-03-02T09:30:00';
const OWED = 500_00n;

/** The pool has so many different records that a processor cannot learn their branches. */
const POOL = 20_000;
const RECORDS_PER_WRITE = 10_000;
const [AREAS, GROUPS, SERIALS] = [665, 99, 9_999];
/** The step shares no factor with the number of SSNs, so it meets each SSN once. */
const SSN_STEP = 2 ** 28;

/** Distinct valid SSNs in no order and from all over their range, which is the hard case for a uniqueness check. */
function scatteredSsns(): () => number {
  let index = 0;
  return () => {
    index = (index + SSN_STEP) % (AREAS * GROUPS * SERIALS);
    const area = Math.floor(index / (GROUPS * SERIALS)) + 1;
    return area * 1_000_000 + ((Math.floor(index / SERIALS) % GROUPS) + 1) * 10_000 + (index % SERIALS) + 1;
  };
}

/** Writes records picked at random from a pool, each with an SSN of its own in its first nine columns. */
function writeMany(
  format: Format,
  file: OutputFile,
  count: number,
  draw: (random: Random, index: number) => Values,
): void {
  const random = createRandom(1);
  const type = format.records[0]?.name ?? '';
  const drawn = Array.from({ length: Math.min(POOL, count) }, (_, n) => ({ type, values: draw(random, n) }));
  writeRecords(format, file, drawn);
  const pool = readFileSync(file.path);
  const length = pool.length / drawn.length;
  const zero = isEbcdic(file.encoding ?? format.encoding) ? 0xf0 : 0x30;
  const nextSsn = scatteredSsns();
  const chunk = Buffer.alloc(RECORDS_PER_WRITE * length);
  const descriptor = openSync(file.path, 'w');
  for (let left = count; left > 0; left -= RECORDS_PER_WRITE) {
    const end = Math.min(left, RECORDS_PER_WRITE) * length;
    for (let at = 0; at < end; at += length) {
      const from = random.integer(0, drawn.length - 1) * length;
      pool.copy(chunk, at, from, from + length);
      for (let column = 8, ssn = nextSsn(); column >= 0; column--, ssn = Math.floor(ssn / 10))
        chunk[at + column] = zero + (ssn % 10);
    }
    writeFileSync(descriptor, chunk.subarray(0, end));
  }
  // Sync now, or the disk would still be writing the file during the first run.
  fsyncSync(descriptor);
  closeSync(descriptor);
}

export function writeSetoff(file: OutputFile, count: number): void {
  writeMany(dorSetoff, file, count, (random, index) => {
    const { ssn, first, middleInitial, last, street, city, state, zip } = syntheticPerson(random, index);
    return {
      SSN: ssn,
      'FIRST-NAME': first,
      'MIDDLE-INITIAL': middleInitial,
      'LAST-NAME': toAlpha(last),
      'STREET-ADDRESS': street,
      CITY: city,
      STATE: state,
      'ZIP-CODE': zip,
      AMOUNT: BigInt(random.integer(50_00, 20_000_00)),
      'AGENCY-CODE': '1234',
      'EXPIRATION-DATE': `2027${String(random.integer(1, 12)).padStart(2, '0')}`,
    };
  });
}

export function writeClients(path: string, count: number): void {
  writeMany(crsClients, { path }, count, sampleClient);
}

/** The three CRS extracts, in which each client owes one food debt that is certified to TOP. */
export function writeCaseload(
  paths: Record<'clients' | 'obligations' | 'relations', string>,
  count: number,
): void {
  const extracts = demoExtracts(NOW);
  for (const [name, declared] of Object.entries(crsToTop.inputs)) {
    const input = name as keyof typeof paths;
    const extract = extracts[input] as DemoFile | undefined;
    if (!extract || !('records' in extract) || !('format' in declared)) continue;
    const [model] = extract.records;
    const nextSsn = scatteredSsns();
    function* records(): Iterable<RecordToWrite> {
      for (let index = 0; model && index < count; index++) {
        const [ssn, id] = [String(nextSsn()).padStart(9, '0'), `00${4_100_200 + index}101`];
        const own = {
          clients: { 'WS-CLI-SSN-NO': ssn, 'WS-CLI-ACES-CLI-ID': ssn },
          obligations: {
            'WS-OBL-SSN': ssn,
            'WS-OBL-ID': id,
            'WS-OBL-PRIN-BAL': OWED,
            'WS-OBL-CUR-BAL': OWED,
          },
          relations: { 'WS-COB-SSN': ssn, 'WS-COB-OBL-ID': id },
        };
        yield { type: model.type, values: { ...model.values, ...own[input] } };
      }
    }
    writeRecords(declared.format, { path: paths[input] }, records());
  }
}

export async function writeAccounts(path: string, count: number): Promise<void> {
  const format = await loadFormat({ copybook: peerFile('account.cpy') });
  const numbers = format.records.flatMap(placeFields).filter(({ kind }) => kind === 'number');
  writeMany(format, { path, encoding: 'cp037', framing: 'fixed' }, count, (random, index) => {
    const amounts = numbers.map(({ item, digits, signed }): [string, bigint] => [
      item.name,
      BigInt(random.digits(random.integer(1, digits))) * (signed && random.chance(0.2) ? -1n : 1n),
    ]);
    const { ssn, last } = syntheticPerson(random, index);
    return { ...Object.fromEntries(amounts), 'ACCT-SSN': ssn, 'ACCT-NAME': last };
  });
}
