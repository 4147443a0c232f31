import type { Socket } from 'node:net';
import ssh2, { type Connection as Client, type ParsedKey, type ServerChannel } from 'ssh2';
import { algorithmsFor } from '../sftp-common/algorithms.js';
import { type Credential, isAllowedFrom, type Partner } from './access/partner.js';
import { type SignInContext, handleSignIn } from './access/sign-in.js';
import { Mailbox } from './files/mailbox.js';
import { ConnectionMemory, type FileMemory } from './files/context.js';
import { watchOffer } from './offer.js';
import { serveChannel } from './protocol/channel.js';
import type { HandleBudget } from './protocol/handles.js';

const SIGN_IN_MS = 60_000;
const CLOSE_TIMEOUT_MS = 1000;
/** While the server stops, the time left to a client with nothing open: enough to rename what it has sent. */
const DRAINING_IDLE_MS = 500;
const MAX_CHANNELS = 10;

export interface ServerContext extends SignInContext {
  readonly memory: FileMemory;
  countConnections(partner: string): number;
}

/** One TCP connection, from its first byte until its files are closed and its events recorded. */
export class Connection {
  readonly address: string;
  readonly ended: Promise<void>;
  #admitted: { partner: Partner; readonly credential: Credential } | undefined;
  #client: Client | undefined;
  #recordRefusal: (() => Promise<void>) | undefined;
  #timer: NodeJS.Timeout;
  readonly #gone = new AbortController();
  readonly #channels = new Set<Promise<void>>();
  readonly #budget: HandleBudget;
  readonly #recent = new ConnectionMemory();
  readonly #describeOffer: () => string;

  constructor(
    private readonly socket: Socket,
    private readonly server: ServerContext,
  ) {
    const { options } = server;
    this.address = peerAddress(socket);
    this.#budget = { limit: options.maxHandles, used: 0, draining: false };
    this.#timer = setTimeout(() => this.hangUp(), SIGN_IN_MS);
    this.ended = new Promise((resolve) => socket.once('close', resolve)).then(() => this.#cleanUp());
    socket.setNoDelay(true);
    const config = {
      hostKeys: options.hostKeys
        .flatMap((key) => (options.legacyAlgorithms ? [key] : withoutSha1(key)))
        .map((key) => ({ key })),
      algorithms: algorithmsFor(options),
      ident: 'Crossdock',
    };
    this.#describeOffer = watchOffer(socket);
    // A server for each socket is the one way that ssh2 offers to know which socket a client is on.
    new ssh2.Server(config, (client) => this.#greet(client)).injectSocket(socket);
  }

  get partnerName(): string | undefined {
    return this.#admitted?.partner.name;
  }

  /** After a reload: hangs up on a partner whose key, password or address has been withdrawn. */
  review(): void {
    if (!this.#admitted) return;
    const partner = this.#findPartner(this.#admitted.partner.name, this.#admitted.credential);
    if (partner) this.#admitted.partner = partner;
    else this.cut();
  }

  /** Lets open files finish, and then hangs up. */
  drain(): void {
    this.#budget.draining = true;
    this.#restartTimer(DRAINING_IDLE_MS, () =>
      this.#budget.used > 0 ? this.#timer.refresh() : this.hangUp(),
    );
  }

  hangUp(): void {
    this.#client?.end();
    setTimeout(() => this.cut(), CLOSE_TIMEOUT_MS).unref();
  }

  cut(): void {
    this.socket.destroy();
  }

  #greet(client: Client): void {
    this.#client = client;
    // A dropped connection or a broken client is no fault of this machine, and shows as a missing transfer.
    client.on('error', ({ message }) => {
      // Algorithms that do not match are ours to know of, since the config may cure them.
      if (message.startsWith('Handshake failed: no matching'))
        this.server.options.onProblem(
          new Error(`${this.address}: ${message}. It offered: ${this.#describeOffer()}`),
        );
      this.hangUp();
    });
    this.#recordRefusal = handleSignIn(client, this.server, {
      address: this.address,
      gone: this.#gone.signal,
      admit: (name, credential) => this.#admit(name, credential),
      hangUp: () => this.hangUp(),
    });
    // ssh2 refuses whatever has no listener: shells, commands, terminals and every kind of forwarding.
    let sessions = 0;
    client.on('session', (accept, reject) => {
      if (sessions >= MAX_CHANNELS) return reject();
      sessions++;
      const session = accept();
      const closed = new AbortController();
      session.once('close', () => {
        sessions--;
        closed.abort();
      });
      session.on('subsystem', (start, refuse, { name }) =>
        name === 'sftp' ? this.#serve(start(), closed.signal) : refuse?.(),
      );
    });
  }

  #findPartner(name: string, credential: Credential): Partner | undefined {
    const partner = this.server.partners().get(name);
    return partner && credential.isHeldBy(partner) && isAllowedFrom(partner, this.address)
      ? partner
      : undefined;
  }

  #admit(name: string, credential: Credential): string | undefined {
    const { maxConnectionsPerPartner, idleTimeout } = this.server.options;
    const partner = this.#findPartner(name, credential);
    if (!partner) return 'a reload has withdrawn the key or password';
    if (this.#budget.draining || this.socket.destroyed) return 'the connection was closing';
    if (this.server.countConnections(name) >= maxConnectionsPerPartner)
      return `the partner already has ${maxConnectionsPerPartner} connections`;
    this.#admitted = { partner, credential };
    this.#restartTimer(idleTimeout, () => this.hangUp());
    return undefined;
  }

  /** ssh2 gives no channel for a second request on the same session. */
  #serve(channel: ServerChannel | undefined, closed: AbortSignal): void {
    const admitted = this.#admitted;
    if (!channel || !admitted) return;
    const { onEvent, onProblem, maxFileSize, wasCollected, onOpen } = this.server.options;
    const origin = { partner: admitted.partner.name, address: this.address };
    const mailbox = new Mailbox({
      partner: () => admitted.partner,
      memory: this.server.memory,
      recent: this.#recent,
      maxFileSize,
      record: (kind, path, bytes) => onEvent({ ...origin, kind, path, bytes }),
      wasCollected: async (path) => (await wasCollected?.(path)) ?? false,
      noteOpened: async (path) => onOpen?.(path),
      onProblem,
    });
    const onActivity = (): void => void (this.socket.destroyed || this.#timer.refresh());
    const served = serveChannel(channel, {
      socket: this.socket,
      closed,
      budget: this.#budget,
      mailbox,
      onActivity,
      onProblem,
    })
      .catch(onProblem)
      .finally(() => this.#channels.delete(served));
    this.#channels.add(served);
  }

  #restartTimer(ms: number, onTime: () => void): void {
    clearTimeout(this.#timer);
    if (!this.socket.destroyed) this.#timer = setTimeout(onTime, ms);
  }

  async #cleanUp(): Promise<void> {
    clearTimeout(this.#timer);
    this.#gone.abort();
    await Promise.all([...this.#channels, this.#recordRefusal?.().catch(this.server.options.onProblem)]);
  }
}

/** For a key of type `ssh-rsa`, ssh2 offers SHA-1 whatever algorithms it is given. Other types it offers as named. */
function withoutSha1(key: ParsedKey): ParsedKey[] {
  if (key.type !== 'ssh-rsa') return [key];
  return ['rsa-sha2-512', 'rsa-sha2-256'].map(
    (type) => Object.create(key, { type: { value: type } }) as ParsedKey,
  );
}

/** A listener on `::` sees an IPv4 caller as `::ffff:192.0.2.1`. */
export function peerAddress(socket: Socket): string {
  return (socket.remoteAddress ?? '').replace(/^::ffff:(?=\d+\.)/, '');
}
