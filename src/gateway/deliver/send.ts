import { stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { wallTime } from '../../common/values/dates.js';
import { archivePath } from '../../storage/archive/archive.js';
import { changeDelivery } from '../../storage/ledger/changes.js';
import type { FileRow, Delivery } from '../../storage/database/tables.js';
import type { DestinationConfig } from '../../config/route.js';
import type { Destination } from '../transport.js';
import { partnerAt } from '../transfers/partners.js';
import type { RouteContext } from '../runtime/route-context.js';
import { nameFor, type NameParts } from '../routes/names.js';
import { describeEndpoint } from '../routes/route.js';
import { inWorkFolder } from '../../storage/archive/work-folder.js';
import { companionsOf, type Companion } from './sidecars.js';
import {
  adopt,
  formerTokensOf,
  reserveName,
  seizeStaged,
  temporaryCompanion,
  temporaryFile,
} from './staging.js';

/** How an attempt ended, other than by an error. */
export type Ending =
  { readonly is: 'delivered' } | { readonly is: 'name taken' | 'unconfirmed'; readonly why: string };

/**
 * One attempt to deliver a file exactly once, from whatever state the ledger has it in. The rule is that the
 * ledger says what is about to be done before it is done, so that the destination can show afterwards whether it was.
 */
export class Sending {
  readonly destination: Destination;
  private readonly companions: readonly Companion[];
  /** Reports are made again by a retry, under the same name. */
  private readonly overwrite: boolean;
  /** Set once this very attempt has sent the content. */
  private size: number | undefined;

  constructor(
    private readonly run: RouteContext,
    /** Always as the ledger has it. */
    public delivery: Delivery,
    private readonly file: FileRow,
    private readonly target: DestinationConfig,
  ) {
    this.destination = run.destination(target);
    this.companions = companionsOf(run.route, target, file);
    this.overwrite = target.overwrite || target.reports;
  }

  async send(): Promise<Ending> {
    // A direct remote has no temporary files, and could not rename them.
    if (this.destination.traits.canRename) {
      this.delivery = await adopt(this.run, this.delivery);
      this.delivery = await seizeStaged(this.run, this.delivery, this.target, this.companions);
    }
    let stop = this.delivery.state === 'renamed' ? undefined : await this.placeFile();
    for (const companion of this.companions) stop ??= await this.placeCompanion(companion);
    return stop ?? { is: 'delivered' };
  }

  async removeTemporaries(): Promise<void> {
    for (const token of [...formerTokensOf(this.delivery), this.delivery.token]) {
      await this.destination.remove(temporaryFile(token, this.target));
      for (const companion of this.companions)
        await this.destination.remove(temporaryCompanion(token, companion));
    }
  }

  private get temporary(): string {
    return temporaryFile(this.delivery.token, this.target);
  }

  /** Gives nothing once the file has its final name. */
  private async placeFile(): Promise<Ending | undefined> {
    const { destination } = this;
    const { state } = this.delivery;
    const isStaged = state !== 'pending' && (await destination.stat(this.temporary));
    if (state === 'renaming' && !isStaged) return this.learnOutcome();

    let name = await this.freeName();
    if (typeof name !== 'string') return name;
    if (!destination.traits.canRename) {
      // The remote was made direct after its server had refused the rename.
      if (isStaged) await this.unstage();
      return this.putDirectly(name);
    }
    if (!isStaged) {
      // Or half of the new copy would pass for the staged one that has been removed.
      if (state !== 'pending') await this.record({ state: 'pending' });
      await this.withContent((path) => this.stage(this.temporary, path, !this.target.pgp));
      // The name carries the time of sending, and a large file has taken a while.
      name = await this.freeName();
    }
    const stop = typeof name === 'string' ? await this.giveName(name) : name;
    if (stop && this.delivery.state === 'pending') await this.record({ state: 'staged' });
    return stop;
  }

  private async giveName(name: string): Promise<Ending | undefined> {
    const { state } = this.delivery;
    // Only now, because a job states the file's final name.
    for (const companion of this.companions) await this.stageCompanion(companion, name);
    if (!(await this.reserve(name))) return this.taken(name);
    if (await this.destination.rename(this.temporary, name, { overwrite: this.overwrite }))
      return this.renamed();
    // Only where no earlier rename can still be on its way is it certain that none has happened.
    await this.record({ state: state === 'renaming' ? state : 'staged', name: null });
    return this.taken(name);
  }

  private reserve(name: string): Promise<boolean> {
    return reserveName(this.run, this.target, name, () => this.record({ state: 'renaming', name }));
  }

  private async freeName(): Promise<string | Ending> {
    const name = nameFor(this.target, JSON.parse(this.file.nameParts ?? '{}') as NameParts, this.now());
    // The TAG of an earlier file would vouch for this one, so its name must be free too.
    for (const each of [name, ...this.companions.map(({ suffix }) => name + suffix)]) {
      if ((await this.destination.stat(each)) && !this.overwrite) return this.taken(each);
    }
    return name;
  }

  /** The ledger does not count on this copy yet, so it is removed if the route is lost while it is written. */
  private async stage(name: string, path: string, resume = false): Promise<void> {
    const { destination, run } = this;
    await run.lease.confirm();
    try {
      await destination.put(name, path, { resume });
    } finally {
      await run.lease.confirm().catch(async (error: unknown) => {
        await destination.remove(name).catch(() => undefined);
        throw error;
      });
    }
  }

  private async unstage(): Promise<void> {
    await this.record({ state: 'pending', name: null });
    await this.removeTemporaries();
  }

  private putDirectly(name: string): Promise<Ending | undefined> {
    return this.withContent(async (path) => {
      if (!(await this.reserve(name))) return this.taken(name);
      await this.putFinal(name, path);
      return this.renamed();
    });
  }

  private async putFinal(name: string, path: string): Promise<void> {
    await this.run.lease.confirm();
    await this.destination.put(name, path);
  }

  /** The file may have been given its name before a crash or a dropped connection. */
  private async learnOutcome(): Promise<Ending | undefined> {
    const { destination } = this;
    const { name, size } = this.delivery;
    if (name !== null && destination.traits.absenceProvesRename) return this.renamed();
    const found = name === null ? undefined : await destination.stat(name);
    // Where files are overwritten, one of that name may well be the one before.
    if (found?.size === size && !this.overwrite) return this.renamed();
    const seen = found ? `has ${found.size} bytes under that name, of ${size} sent` : 'no longer has it';
    const why =
      `it is not known whether ${name ?? 'the file'} reached the partner: the sending was interrupted, and ` +
      `${destination.label} ${seen}. Ask the partner, then release it if it came whole, or else resend it`;
    return { is: 'unconfirmed', why };
  }

  private async renamed(): Promise<undefined> {
    if (this.companions.length > 0) await this.record({ state: 'renamed' });
    return undefined;
  }

  /** Gives nothing once the companion has its name. */
  private async placeCompanion(companion: Companion): Promise<Ending | undefined> {
    const { destination } = this;
    const name = this.delivery.name ?? '';
    const [temporary, final] = [temporaryCompanion(this.delivery.token, companion), name + companion.suffix];
    if (!destination.traits.canRename || !(await destination.stat(temporary))) {
      if (destination.traits.absenceProvesRename || !(await this.lacks(name, final))) return undefined;
      if (!destination.traits.canRename)
        return this.withText(companion, name, (path) => this.putFinal(final, path));
      await this.stageCompanion(companion, name);
    }
    const renamed = await destination.rename(temporary, final, { overwrite: this.overwrite });
    return renamed ? undefined : this.taken(final);
  }

  /** A companion that may have gone before is sent only while its file still lies there without it. */
  private async lacks(name: string, companionName: string): Promise<boolean> {
    const { destination } = this;
    if (this.size !== undefined) return true;
    return (
      Boolean(await destination.stat(name)) && (this.overwrite || !(await destination.stat(companionName)))
    );
  }

  private async withContent<T>(use: (path: string) => Promise<T>): Promise<T> {
    const { home, workers, lease: tenure } = this.run;
    const { pgp } = this.target;
    const from = archivePath(home, this.file.path);
    const send = async (path: string): Promise<T> => {
      this.size = (await stat(path)).size;

      return use(path);
    };
    if (!pgp) return send(from);
    return inWorkFolder(tenure, async (folder) => {
      const to = join(folder, 'sealed');
      await workers.run('wrap', { target: this.target, from, to });
      return send(to);
    });
  }

  private stageCompanion(companion: Companion, fileName: string): Promise<undefined> {
    const temporary = temporaryCompanion(this.delivery.token, companion);
    return this.withText(companion, fileName, (path) => this.stage(temporary, path));
  }

  private withText(
    companion: Companion,
    fileName: string,
    put: (path: string) => Promise<void>,
  ): Promise<undefined> {
    return inWorkFolder(this.run.lease, async (folder) => {
      const path = join(folder, 'companion');
      await writeFile(path, companion.text(fileName, this.now()));
      await put(path);
      return undefined;
    });
  }

  /** From the first of these on, the delivery keeps to this destination, whatever becomes of the config. */
  private async record(changes: Partial<Pick<Delivery, 'state' | 'name'>>): Promise<void> {
    const { run, target, size } = this;
    const place = {
      target: JSON.stringify({ ...target, kind: undefined }),
      destination: describeEndpoint(target),
      partner: partnerAt(run, target),
    };
    this.delivery = await changeDelivery(run.ledger, this.delivery, {
      ...changes,
      ...place,
      size,
      error: null,
    });
  }

  private taken(name: string): Ending {
    return {
      is: 'name taken',
      why: `waiting for a free name: ${this.destination.label} already has ${name}`,
    };
  }

  private now(): string {
    return wallTime(this.run.now(), this.run.config.timeZone);
  }
}
