import type { Format, ReadRecord } from '../../format/model/format.js';
import { type Outcome, used } from '../../engine/mapping/mapping.js';
import type { CheckOptions, InputFile, OutputFile } from '../../engine/mapping/options.js';
import type { RunResult } from '../../engine/results/result.js';
import { onBehalfOf } from '../../engine/mapping/hand.js';
import { RunProgress } from '../../engine/results/progress.js';
import { settleRecords } from '../../engine/sources/record-source.js';
import { createFormatWriter } from '../../format/write/writer.js';

/** Checks a file and writes its sound records again, in another encoding or framing, with new totals. */
export function recodeFile(
  format: Format,
  input: InputFile,
  output: OutputFile,
  options: CheckOptions & { readonly onError?: 'hold' | 'skip' } = {},
): RunResult {
  const progress = new RunProgress(options);
  const writer = createFormatWriter(format, output);
  const copy = ({ type, values }: ReadRecord): Outcome => {
    // Its warnings were given when it was read.
    const errors = writer.write([{ type: type.name, values }]).filter(({ severity }) => severity === 'error');
    const remarks = errors.map((error) => onBehalfOf(writer.form.encoding, error));
    return errors.length === 0 ? used : { is: 'rejected', remarks };
  };

  let result: RunResult | undefined;
  try {
    const reader = settleRecords({ name: 'file', format, file: input }, progress, {
      detail: copy,
      control: copy,
    });
    if (progress.passes) for (const remark of writer.finish()) progress.remark({ file: format.id }, remark);
    result = progress.result([writer.result('file', reader.nameParts)]);
    return result;
  } finally {
    if (result?.status !== 'ok') writer.abandon();
  }
}
