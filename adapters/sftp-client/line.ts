import { connect, type Connected } from './connect.js';
import type { Link } from './link.js';
import type { Remote } from './remote.js';

const IDLE_MS = 20_000;

export interface Lease {
  readonly link: Link;
  release(): void;
}

/** At most one connection to a remote: made when needed, made anew when broken, and ended when idle. */
export class Line {
  #connection: Promise<Connected | undefined> = Promise.resolve(undefined);
  #connecting: Promise<Connected> | undefined;
  #hostKeyType: string | undefined;
  #leases = 0;
  #idle: NodeJS.Timeout | undefined;

  constructor(private readonly remote: Remote) {}

  async lease(): Promise<Lease> {
    clearTimeout(this.#idle);
    this.#leases++;
    const release = (): void => {
      if (--this.#leases === 0) this.#idle = setTimeout(() => void this.close(), IDLE_MS).unref();
    };
    try {
      this.#connecting ??= this.#reuseOrConnect().finally(() => (this.#connecting = undefined));
      this.#connection = this.#connecting.catch(() => undefined);
      return { link: (await this.#connecting).link, release };
    } catch (error) {
      release();
      throw error;
    }
  }

  async close(): Promise<void> {
    clearTimeout(this.#idle);
    const closing = this.#connection;
    this.#connection = Promise.resolve(undefined);
    await (await closing)?.link.close();
  }

  async #reuseOrConnect(): Promise<Connected> {
    const current = await this.#connection;
    if (current && !current.link.isBroken) return current;
    const connected = await connect(this.remote, this.#hostKeyType);
    this.#hostKeyType = connected.hostKey.type;
    return connected;
  }
}
