import { DAY_MS } from '../../../src/common/values/dates.js';
import type { Partner } from '../access/partner.js';
import { Recent } from '../recent.js';
import type { Attributes } from './attributes.js';
import type { Progress } from './coverage.js';

const MINUTE_MS = 60_000;
const WEEK_MS = 7 * DAY_MS;

/** What the server remembers of files from one connection to the next. */
export class FileMemory {
  /** Clients run `stat` and `chmod` on what they have just sent, by when the gateway may have taken it. */
  readonly uploads = new Recent<Attributes>(MINUTE_MS);
  readonly downloads = new Recent<Progress>(WEEK_MS);
  readonly collected = new Recent<true>(WEEK_MS);
}

/** What the code that handles files knows of a partner who has signed in. */
export interface FileContext {
  /** A function, since a reload may change the partner's settings. */
  partner(): Partner;
  readonly memory: FileMemory;
  readonly maxFileSize: number;
  record(kind: 'uploaded' | 'downloaded' | 'deleted', path: string, bytes: number): Promise<void>;
  wasCollected(path: string): Promise<boolean>;
  onProblem(error: Error): void;
}
