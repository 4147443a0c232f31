import { once } from 'node:events';
import { workerData } from 'node:worker_threads';
import { codecOf } from '../../../record/codec/codec.js';
import { RecordBatch } from '../../../record/codec/batch.js';
import { type Encoding, ENCODINGS } from '../../../common/encoding/encodings.js';
import { charsetOf } from '../../../common/encoding/charset.js';
import { TextSink } from '../../../common/io/sink.js';
import { LinePrinter } from '../print-lines.js';
import { buildRowTypes } from '../../../format/tabular/row-types.js';
import type { PrintOrder, ThreadData } from './helper.js';
import {
  COUNT,
  DONE,
  ENCODING,
  FAILED,
  KIND,
  LINES,
  POSTED,
  READY,
  Ring,
  STARTS,
  STATE,
  WELL_FORMED,
} from './ring.js';

/** The entry of a `PrintThread`. It works until it is terminated. */

const { memory, port } = workerData as ThreadData;
const [order] = (await once(port, 'message')) as [PrintOrder];
const { format, withBytes } = order;
const ring = new Ring(memory);
const sink = new TextSink(order.descriptor);
const printer = new LinePrinter(
  format,
  buildRowTypes(format, { withBytes }),
  { ...order, withVectors: true },
  (lines) => sink.bytes(lines),
);
const runs: RecordBatch[] = [];

function perform({ heading, start }: ReturnType<Ring['slot']>): void {
  const count = heading[COUNT] as number;
  const kind = heading[KIND] as number;
  if (kind === LINES) return printer.addLines(ring.bytes.subarray(start, start + count));
  const type = format.records[kind];
  if (!type) return printer.flush();
  const charset = charsetOf(ENCODINGS[heading[ENCODING] as number] as Encoding);
  const run = (runs[kind] ??= new RecordBatch(codecOf(type, charset)));
  run.starts.set(heading.subarray(STARTS));
  run.load(ring.bytes, count, heading[WELL_FORMED] === 1);
  printer.printRun(run, type);
}

try {
  Atomics.store(ring.counters, STATE, READY);
  for (let number = 0; ; number++) {
    while (Atomics.load(ring.counters, POSTED) === number) {
      ring.wake(DONE);
      Atomics.wait(ring.counters, POSTED, number);
    }
    perform(ring.slot(number));
    ring.advance(DONE);
  }
} catch (error) {
  // A cloned error would lose its code, by which a closed pipe or a full disk is told.
  const { message, code, syscall } = error as NodeJS.ErrnoException;
  port.postMessage({ message, code, syscall });
  Atomics.store(ring.counters, STATE, FAILED);
  ring.advance(DONE);
  ring.wake(DONE);
}
