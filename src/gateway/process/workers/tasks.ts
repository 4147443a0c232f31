import type { Catalog } from '../../../catalog/catalog.js';
import type { DestinationConfig, SourceConfig } from '../../../config/route.js';
import { incomingEnvelope, outgoingEnvelope, type NamedFile } from '../../envelopes/envelope.js';
import type { Translation } from '../distribute.js';
import { performJob, type Job } from '../job.js';

/** What the gateway's worker threads do. */
export interface GatewayTasks {
  translate(job: Job): Promise<Translation>;
  /** Takes a file out of its source's envelope, into an empty folder. */
  unwrap(task: { source: SourceConfig; file: NamedFile; folder: string }): Promise<NamedFile[]>;
  /** Puts the file at `from` in its destination's envelope, as the new file `to`. */
  wrap(task: { target: DestinationConfig; from: string; to: string }): Promise<void>;
}

export function createGatewayTasks(home: string, catalog: Catalog): GatewayTasks {
  return {
    translate: (job) => performJob(job, catalog),
    unwrap: ({ source, file, folder }) => required(incomingEnvelope(source)).unwrap(home, file, folder),
    wrap: ({ target, from, to }) => required(outgoingEnvelope(target)).wrap(home, from, to),
  };
}

function required<Envelope>(envelope: Envelope | undefined): Envelope {
  if (!envelope) throw new Error('the endpoint has no envelope');
  return envelope;
}
