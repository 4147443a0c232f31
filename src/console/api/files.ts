import { z } from 'zod';
import { appendAudit } from '../../storage/ledger/audit.js';
import { openArchive } from '../../storage/archive/archive.js';
import { findFile } from '../../storage/ledger/files.js';
import type { FileRow } from '../../storage/database/tables.js';
import { getActor, demand } from '../guard.js';
import { downloadNeeds } from '../../auth/permissions.js';
import type { Api, Context, Site } from '../context.js';
import { HttpError, asAttachment } from '../replies.js';
import { byId, givenNumber, reason } from '../shapes/common.js';
import { recordPage, type RecordPage } from '../shapes/records.js';
import { archivedFile } from '../shapes/transfers.js';
import { buildRecordPage, loadInspection } from '../views/records.js';
import { orHttpError, type TaskThread } from '../work/thread.js';

/** After this long unused, the inspector closes its files, so that a purged one frees its space. */
const IDLE_MS = 5 * 60_000;

const params = byId.extend({ number: givenNumber });
const withReason = z.strictObject({ reason });
const response = { 200: recordPage };

export function fileRoutes(api: Api, context: Context): void {
  const { ledger, home } = context;
  const archive = openArchive(home);
  const inspector = keepThread(api, context);

  async function readPage(file: FileRow, number: number, revealed: boolean): Promise<RecordPage> {
    const inspection = await loadInspection(context, file);
    const reading = archive.withFile(file, (path) =>
      inspector().run('page', { file: { ...inspection.view, path }, number, revealed }),
    );
    return buildRecordPage(inspection, await orHttpError(reading, context.log));
  }

  api.get(
    '/files/:id',
    {
      schema: {
        summary: 'A file in the archive; 410 if its contents are gone',
        params: byId,
        response: { 200: archivedFile },
      },
    },
    ({ params: { id } }) => getArchivedFile(context, id),
  );

  api.get(
    '/files/:id/records/:number',
    { schema: { summary: 'A record and its neighbours, with personal fields masked', params, response } },
    async ({ params: { id, number } }) => readPage(await getArchivedFile(context, id), number, false),
  );

  api.post(
    '/files/:id/records/:number/reveal',
    {
      config: { needs: 'reveal' },
      schema: {
        summary: 'The same with that one record unmasked; audited',
        params,
        body: withReason,
        response,
      },
    },
    async (request) => {
      const file = await getArchivedFile(context, request.params.id);
      const page = await readPage(file, request.params.number, true);
      const detail = `${file.name}, record ${page.record?.number ?? 0}: ${request.body.reason}`;
      await appendAudit(ledger, getActor(request, context), {
        action: 'revealed',
        target: auditTarget(file),
        detail,
      });
      return page;
    },
  );

  api.get(
    '/files/:id/content',
    {
      exposeHeadRoute: false,
      config: { needs: 'download-reports' },
      schema: {
        summary: 'Download a file; audited. Inputs and outputs need an admin',
        params: byId,
        querystring: withReason,
      },
    },
    async (request, reply) => {
      const file = await getArchivedFile(context, request.params.id);
      demand(request, downloadNeeds(file.role));
      const detail = `${file.name}: ${request.query.reason}`;
      await appendAudit(ledger, getActor(request, context), {
        action: 'downloaded',
        target: auditTarget(file),
        detail,
      });
      const content = await orHttpError(archive.read(file), context.log);
      return asAttachment(reply, file.name, 'application/octet-stream')
        .header('content-length', file.size)
        .send(content);
    },
  );
}

const auditTarget = ({ transferId }: FileRow): string => `transfer ${transferId}`;

async function getArchivedFile({ ledger, home }: Context, id: number): Promise<FileRow> {
  const file = await findFile(ledger, id);
  // Repairs and changes to a mapping's state have no layout by which to mask them.
  if (!file || file.role === 'changes') throw new HttpError(404, `there is no file ${id}`);
  if (!openArchive(home).has(file.path))
    throw new HttpError(410, `the contents of ${file.name} are no longer in the archive`);
  return file;
}

/** One thread serves all paging, since it holds the indexes. A reload may change layouts, so it gets a new one. */
function keepThread(api: Api, context: Context): () => TaskThread {
  let kept: { readonly thread: TaskThread; readonly site: Site } | undefined;
  const idle = setTimeout(() => void kept?.thread.close(), IDLE_MS).unref();
  api.addHook('onClose', async () => kept?.thread.close());
  return () => {
    if (!kept || kept.thread.isClosed || kept.site !== context.site()) {
      void kept?.thread.close();
      kept = { thread: context.startThread(), site: context.site() };
    }
    idle.refresh();
    return kept.thread;
  };
}
