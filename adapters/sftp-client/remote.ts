/** A partner's SFTP server, with its secrets already read. */
export interface Remote {
  readonly name: string;
  readonly host: string;
  readonly port: number;
  readonly user: string;
  /** The `SHA256:` fingerprints of the host keys that are trusted. */
  readonly fingerprints: readonly string[];
  readonly privateKey?: string;
  readonly passphrase?: string;
  readonly password?: string;
  readonly direct: boolean;
  readonly fileMode: number;
  readonly legacyAlgorithms: boolean;
  /** Both in milliseconds. */
  readonly connectTimeout: number;
  readonly stallTimeout: number;
}
