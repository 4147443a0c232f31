import type { ParsedKey } from 'ssh2';
import type { OpenedFile, PartnerEventSink } from '../../src/gateway/transport.js';
import type { Partner } from './access/partner.js';

export interface ServerOptions {
  readonly listen: { readonly host: string; readonly port: number };
  readonly hostKeys: readonly ParsedKey[];
  readonly partners: readonly Partner[];
  readonly legacyAlgorithms: boolean;
  readonly maxConnections: number;
  readonly maxConnectionsPerPartner: number;
  readonly maxHandles: number;
  readonly maxFileSize: number;
  /** In milliseconds. */
  readonly idleTimeout: number;
  readonly onEvent: PartnerEventSink;
  /** Whether the ledger has the file now at this path as collected. The server forgets at a restart. */
  readonly wasCollected?: (path: string) => Promise<boolean>;
  /** Resolves once the ledger knows that a partner has opened a file. Not a byte is served before. */
  readonly onOpen?: (path: string) => Promise<OpenedFile | undefined>;
  /** A failure of this machine, such as a full disk, as opposed to a partner's mistake. */
  readonly onProblem: (error: Error) => void;
}
