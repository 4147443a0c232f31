import { once } from 'node:events';
import { workerData } from 'node:worker_threads';
import { getCodec } from '../../../record/codec/codec.js';
import { RecordBatch } from '../../../record/codec/batch.js';
import { type Encoding, ENCODINGS } from '../../../common/encoding/encodings.js';
import { getCharset } from '../../../common/encoding/charset.js';
import { TextSink } from '../../../common/io/sink.js';
import { LineSerializer } from '../serialize-lines.js';
import { buildRowTypes } from '../../../format/tabular/row-types.js';
import type { ThreadSetup, ThreadData } from './handle.js';
import { COUNTER, HEADER, KIND, Ring, STATE } from './ring.js';

/** The entry point of a `SerializerThread`. It does the ring's jobs until it is terminated. */

const { memory, port } = workerData as ThreadData;
const [setup] = (await once(port, 'message')) as [ThreadSetup];
const { format, withBytes } = setup;
const ring = new Ring(memory);
const sink = new TextSink(setup.descriptor);
const serializer = new LineSerializer(format, buildRowTypes(format, { withBytes }), setup, (lines) =>
  sink.bytes(lines),
);
const batches: RecordBatch[] = [];

function perform({ header, start }: ReturnType<Ring['slot']>): void {
  const count = header[HEADER.count] as number;
  const kind = header[HEADER.kind] as number;
  if (kind === KIND.lines) return serializer.addLines(ring.bytes.subarray(start, start + count));
  const type = format.records[kind];
  if (!type) return serializer.flush();
  const charset = getCharset(ENCODINGS[header[HEADER.encoding] as number] as Encoding);
  const batch = (batches[kind] ??= new RecordBatch(getCodec(type, charset)));
  batch.starts.set(header.subarray(HEADER.starts));
  batch.load(ring.bytes, count, header[HEADER.wellFormed] === 1);
  serializer.addBatch(batch, type);
}

try {
  Atomics.store(ring.counters, COUNTER.state, STATE.ready);
  for (let number = 0; ; number++) {
    while (Atomics.load(ring.counters, COUNTER.posted) === number) {
      ring.wake(COUNTER.done);
      Atomics.wait(ring.counters, COUNTER.posted, number);
    }
    perform(ring.slot(number));
    ring.advance(COUNTER.done);
  }
} catch (error) {
  // A cloned error would lose its code, which identifies a closed pipe or a full disk.
  const { message, code, syscall } = error as NodeJS.ErrnoException;
  port.postMessage({ message, code, syscall });
  Atomics.store(ring.counters, COUNTER.state, STATE.failed);
  ring.advance(COUNTER.done);
  ring.wake(COUNTER.done);
}
