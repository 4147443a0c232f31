import { UsageError } from '../../common/errors/errors.js';
import type { FileRow } from '../../storage/database/tables.js';
import type { DestinationConfig } from '../../config/route.js';
import { dcbFor } from './connect-direct/dcb.js';
import { copyProcess, submitJob } from './connect-direct/jcl.js';
import type { Route } from '../routes/route.js';
import { formatTag, TAG_SUFFIX } from '../../format/model/tag.js';

/** A small file that is staged with a delivered one, and is given its name after it. */
export interface Sidecar {
  /** Added to the file's name. */
  readonly suffix: string;
  /** `name` is the file's final name, and `now` the wall time. */
  text(name: string, now: string): string;
}

/** A file's sidecars, in the order in which they get their names: a job after the process that it submits, and the TAG last of all. */
export function listSidecars(
  route: Route,
  { connectDirect, tag }: DestinationConfig,
  file: FileRow,
): Sidecar[] {
  const sidecars: Sidecar[] = [];
  if (connectDirect) {
    const processText = (): string => {
      const format = Object.values(route.formats.outputs).find((each) => each?.id === file.format);
      if (!format || !file.framing)
        throw new UsageError('the route no longer has the format of this file, so its DCB is not known');
      return copyProcess(connectDirect, dcbFor(file.framing, format));
    };
    sidecars.push(
      { suffix: '.PROC', text: processText },
      { suffix: '.JCL', text: (name) => submitJob(connectDirect, name) },
    );
  }
  if (tag) sidecars.push({ suffix: TAG_SUFFIX, text: (_, now) => formatTag(file.records ?? 0, now) });
  return sidecars;
}
