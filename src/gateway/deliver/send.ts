import { stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { wallTime } from '../../common/values/dates.js';
import { describeEndpoint } from '../../config/endpoint.js';
import type { DestinationConfig } from '../../config/route.js';
import { inWorkFolder, openArchive } from '../../storage/archive/archive.js';
import type { Delivery, FileRow } from '../../storage/database/tables.js';
import { changeDelivery } from '../../storage/ledger/changes.js';
import { outgoingEnvelope } from '../envelopes/envelope.js';
import type { RouteContext } from '../route-context.js';
import { nameFor, type NameParts } from '../routes/names.js';
import { partnerAt } from '../transfers/partners.js';
import { TakenOnClose, type Destination, type FileEntry } from '../transport.js';
import { removeReplacedCopies } from './replaced.js';
import {
  listSidecars,
  type Sidecar,
  fenceStaged,
  listFormerTokens,
  reserveName,
  takeOver,
  temporaryFile,
  temporarySidecar,
} from './staging.js';

/** How an attempt, or one of its steps, ended other than by an error. */
export type SendResult =
  { readonly is: 'done' } | NameTaken | { readonly is: 'unconfirmed'; readonly why: string };

interface NameTaken {
  readonly is: 'name taken';
  readonly why: string;
}

const DONE: SendResult = { is: 'done' };

/**
 * One attempt to deliver a file exactly once, from whatever state the ledger has it in. The ledger says what is about
 * to be done before it is done, so that after a crash the destination can show whether it was. `placeFile` and
 * `inferOutcome` are the two tables under "Delivered" in docs/delivery.md.
 */
export class DeliveryAttempt {
  readonly destination: Destination;
  private readonly sidecars: readonly Sidecar[];
  private readonly overwrite: boolean;
  /** The bytes sent. It is set only if this very attempt has sent the content. */
  private sentSize: number | undefined;

  constructor(
    private readonly context: RouteContext,
    /** Kept equal to the ledger's row. */
    public delivery: Delivery,
    private readonly file: FileRow,
    readonly target: DestinationConfig,
  ) {
    this.destination = context.destination(target);
    this.sidecars = listSidecars(context.route, target, file);
    // A retry makes its reports again, under the same names.
    this.overwrite = target.overwrite || target.reports;
  }

  async send(): Promise<SendResult> {
    // A destination that cannot rename has no temporary files to take over.
    if (this.destination.traits.canRename) {
      this.delivery = await takeOver(this.context, this.delivery);
      this.delivery = await fenceStaged(this.context, this.delivery, this.target, this.sidecars);
    }
    if (this.delivery.state === 'pending' && this.target.kind === 'remote')
      await removeReplacedCopies(this.context, this.delivery);
    let result = await this.placeFile();
    for (const sidecar of this.sidecars) {
      if (result.is === 'done') result = await this.placeSidecar(sidecar);
    }
    return result;
  }

  async removeTemporaries(): Promise<void> {
    for (const token of [...listFormerTokens(this.delivery), this.delivery.token]) {
      await this.destination.remove(temporaryFile(token, this.target));
      for (const sidecar of this.sidecars) await this.destination.remove(temporarySidecar(token, sidecar));
    }
  }

  /** The state machine. It is done once the file has its final name. */
  private async placeFile(): Promise<SendResult> {
    switch (this.delivery.state) {
      case 'pending':
        return this.stageAndRename();
      case 'staged':
        return (await this.hasTemporary()) ? this.renameStaged() : this.stageAndRename();
      case 'renaming':
        return (await this.hasTemporary()) ? this.renameStaged() : this.inferOutcome();
      case 'renamed':
        return DONE;
      default:
        throw new Error(`a delivery that is ${this.delivery.state} cannot be sent`);
    }
  }

  private async stageAndRename(): Promise<SendResult> {
    const choice = await this.chooseName();
    if (choice.is === 'name taken') return choice;
    if (!this.destination.traits.canRename) return this.putDirectly(choice.name);

    // Reset to pending first, or after a crash a partial upload would look complete.
    if (this.delivery.state !== 'pending') await this.record({ state: 'pending' });
    // An envelope's bytes differ each time that it is made, so its upload cannot be resumed.
    const resume = !outgoingEnvelope(this.target);
    try {
      await this.withContent((path) => this.stage(this.temporary, path, { resume }));
    } catch (error) {
      if (!((error as Error).cause instanceof TakenOnClose)) throw error;
      const why =
        `${this.destination.label} took the file as soon as it was closed, under the temporary name ${this.temporary}. ` +
        'Set "direct: true" on the remote. Ask the partner, then release it if it was processed, or else resend it';
      return { is: 'unconfirmed', why };
    }

    // The name is chosen again, because it carries the time of sending and a large file has taken a while.
    const result = await this.renameStaged();
    if (result.is === 'name taken' && this.delivery.state === 'pending')
      await this.record({ state: 'staged' });
    return result;
  }

  private async renameStaged(): Promise<SendResult> {
    const choice = await this.chooseName();
    if (choice.is === 'name taken') return choice;
    const { name } = choice;
    if (!this.destination.traits.canRename) {
      // The remote was made direct after its server had refused to rename the staged file.
      await this.record({ state: 'pending', name: null });
      await this.removeTemporaries();
      return this.putDirectly(name);
    }

    const wasRenaming = this.delivery.state === 'renaming';
    // Sidecars are staged this late because a Connect:Direct job states the file's final name.
    for (const sidecar of this.sidecars) await this.stageSidecar(sidecar, name);
    if (!(await this.recordRenaming(name))) return this.nameTaken(name);
    if (await this.destination.rename(this.temporary, name, { overwrite: this.overwrite }))
      return this.recordRenamed();
    // An earlier attempt's rename may still be on its way to the server, so a delivery that was in doubt stays so.
    await this.record({ state: wasRenaming ? 'renaming' : 'staged', name: null });
    return this.nameTaken(name);
  }

  /** Writes the file under its final name, for a destination that cannot rename. */
  private putDirectly(name: string): Promise<SendResult> {
    return this.withContent(async (path) => {
      if (!(await this.recordRenaming(name))) return this.nameTaken(name);
      await this.putFinal(name, path);
      return this.recordRenamed();
    });
  }

  /** Decides whether the file got its name before a crash or a dropped connection, given that its temporary is gone. */
  private async inferOutcome(): Promise<SendResult> {
    const { destination } = this;
    const { name, size } = this.delivery;
    if (name !== null && destination.traits.absenceProvesRename) return this.recordRenamed();
    const found = name === null ? undefined : await this.look(name);
    // Where files are overwritten, a file of the right name and size may be the previous one.
    if (found?.size === size && !this.overwrite) return this.recordRenamed();
    const seen = found ? `has ${found.size} bytes under that name, of ${size} sent` : 'no longer has it';
    const why =
      `it is not known whether ${name ?? 'the file'} reached the partner: the sending was interrupted, and ` +
      `${destination.label} ${seen}. Ask the partner, then release it if it came whole, or else resend it`;
    return { is: 'unconfirmed', why };
  }

  /** Gives a sidecar its final name, once the file has its own. */
  private async placeSidecar(sidecar: Sidecar): Promise<SendResult> {
    const { destination } = this;
    const { canRename, absenceProvesRename } = destination.traits;
    const fileName = this.delivery.name ?? '';
    const temporary = temporarySidecar(this.delivery.token, sidecar);
    const final = fileName + sidecar.suffix;
    const isStaged = canRename && (await destination.stat(temporary));
    if (!isStaged) {
      if (absenceProvesRename || !(await this.needsSidecar(fileName, final))) return DONE;
      if (!canRename) {
        await this.withSidecarText(sidecar, fileName, (path) => this.putFinal(final, path));
        return DONE;
      }
      await this.stageSidecar(sidecar, fileName);
    }
    const isRenamed = await destination.rename(temporary, final, { overwrite: this.overwrite });
    return isRenamed ? DONE : this.nameTaken(final);
  }

  /** A sidecar that an earlier attempt may have sent is sent only while its file is still there without it. */
  private async needsSidecar(fileName: string, sidecarName: string): Promise<boolean> {
    if (this.sentSize !== undefined) return true;
    const file = await this.destination.stat(fileName).catch((error: unknown) => this.excuseDenial(error));
    if (!file) return false;
    return this.overwrite || !(await this.destination.stat(sidecarName));
  }

  private async chooseName(): Promise<{ readonly is: 'free'; readonly name: string } | NameTaken> {
    const name = nameFor(this.target, JSON.parse(this.file.nameParts ?? '{}') as NameParts, this.now());
    // The sidecars' names must be free too: the TAG of an earlier file would vouch for this one.
    for (const each of [name, ...this.sidecars.map(({ suffix }) => name + suffix)]) {
      if ((await this.look(each)) && !this.overwrite) return this.nameTaken(each);
    }
    return { is: 'free', name };
  }

  /** Finds a file at the destination. An upload-only folder shows none. */
  private async look(name: string): Promise<FileEntry | undefined> {
    const found = await this.destination.stat(name).catch((error: unknown) => this.excuseDenial(error));
    return found === 'hidden' ? undefined : found;
  }

  /** Only a delivery that neither renames nor needs a free name can do without seeing the folder. */
  private excuseDenial(error: unknown): 'hidden' {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== 'EACCES' || this.target.kind !== 'remote') throw error;
    if (this.overwrite && !this.destination.traits.canRename) return 'hidden';
    const advice =
      'An upload-only folder needs "direct: true" on the remote and "overwrite: true" on the destination';
    throw new Error(`${message}. ${advice}`, { cause: error });
  }

  private nameTaken(name: string): NameTaken {
    return {
      is: 'name taken',
      why: `waiting for a free name: ${this.destination.label} already has ${name}`,
    };
  }

  private get temporary(): string {
    return temporaryFile(this.delivery.token, this.target);
  }

  private async hasTemporary(): Promise<boolean> {
    return (await this.look(this.temporary)) !== undefined;
  }

  /** Writes a temporary file. If the lease ends meanwhile it is removed, since no other node would ever find it. */
  private async stage(name: string, path: string, { resume = false } = {}): Promise<void> {
    const { destination, context } = this;
    await context.lease.confirm();
    try {
      await destination.put(name, path, { resume });
    } finally {
      await context.lease.confirm().catch(async (error: unknown) => {
        await destination.remove(name).catch(() => undefined);
        throw error;
      });
    }
  }

  private stageSidecar(sidecar: Sidecar, fileName: string): Promise<void> {
    const temporary = temporarySidecar(this.delivery.token, sidecar);
    return this.withSidecarText(sidecar, fileName, (path) => this.stage(temporary, path));
  }

  private async putFinal(name: string, path: string): Promise<void> {
    await this.context.lease.confirm();
    await this.destination.put(name, path);
  }

  /** Lends the path of the bytes to send: the archived file, in its envelope if the destination has one. */
  private withContent<T>(use: (path: string) => Promise<T>): Promise<T> {
    const { home, workers, lease } = this.context;
    const { target } = this;
    const measureAndUse = async (path: string): Promise<T> => {
      this.sentSize = (await stat(path)).size;
      return use(path);
    };
    return openArchive(home).withFile(this.file, (from) => {
      if (!outgoingEnvelope(target)) return measureAndUse(from);
      return inWorkFolder(lease, async (folder) => {
        const to = join(folder, 'wrapped');
        await workers.run('wrap', { target, from, to });
        return measureAndUse(to);
      });
    });
  }

  private withSidecarText(
    sidecar: Sidecar,
    fileName: string,
    use: (path: string) => Promise<void>,
  ): Promise<void> {
    return inWorkFolder(this.context.lease, async (folder) => {
      const path = join(folder, 'sidecar');
      await writeFile(path, sidecar.text(fileName, this.now()));
      await use(path);
    });
  }

  /** Records the final name, or gives `false` if another route has reserved it. */
  private recordRenaming(name: string): Promise<boolean> {
    return reserveName(this.context, this.target, name, () => this.record({ state: 'renaming', name }));
  }

  /** With no sidecars to follow, the write is saved: the caller records `delivered` next. */
  private async recordRenamed(): Promise<SendResult> {
    if (this.sidecars.length > 0) await this.record({ state: 'renamed' });
    return DONE;
  }

  /** Records a change of state, and with it the destination, which later changes to the config then cannot alter. */
  private async record(changes: Partial<Pick<Delivery, 'state' | 'name'>>): Promise<void> {
    const { context, target } = this;
    this.delivery = await changeDelivery(context.ledger, this.delivery, {
      ...changes,
      // The ledger stores the config's own keys, from which the tag is made again.
      target: JSON.stringify({ ...target, kind: undefined }),
      destination: describeEndpoint(target),
      partner: partnerAt(context, target),
      size: this.sentSize,
      error: null,
    });
  }

  private now(): string {
    return wallTime(this.context.now(), this.context.config.timeZone);
  }
}
