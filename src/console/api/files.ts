import { createReadStream, existsSync } from 'node:fs';
import { z } from 'zod';
import { appendAudit } from '../../storage/ledger/audit.js';
import { archivePath } from '../../storage/archive/archive.js';
import type { FileRow } from '../../storage/database/tables.js';
import { actorOf, demand } from '../access/guard.js';
import { downloadNeeds } from '../../auth/permissions.js';
import type { Api, Context, Site } from '../context.js';
import { HttpError } from '../errors.js';
import { byId, givenNumber, reason } from '../shapes/common.js';
import { recordPage, type RecordPage } from '../shapes/records.js';
import { archivedFile } from '../shapes/transfers.js';
import { readingOf, withFindings } from '../views/records.js';
import { orHttpError, type TaskThread } from '../work/thread.js';
import { asAttachment } from './attachment.js';

/** After this the inspector lets go of its files, so that one that is purged frees its space. */
const IDLE_MS = 5 * 60_000;

const params = byId.extend({ number: givenNumber });
const withReason = z.strictObject({ reason });
const response = { 200: recordPage };

export function fileRoutes(api: Api, context: Context): void {
  const { ledger, home } = context;
  const inspector = keptThread(api, context);

  async function pageOf(file: FileRow, number: number, revealed: boolean): Promise<RecordPage> {
    const reading = await readingOf(context, file);
    return withFindings(
      context,
      file,
      reading,
      await orHttpError(inspector().run('page', { ...reading, number, revealed }), context.log),
    );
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
    ({ params: { id } }) => archived(context, id),
  );

  api.get(
    '/files/:id/records/:number',
    { schema: { summary: 'A record and its neighbours, with personal fields masked', params, response } },
    async ({ params: { id, number } }) => pageOf(await archived(context, id), number, false),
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
      const file = await archived(context, request.params.id);
      const page = await pageOf(file, request.params.number, true);
      const detail = `${file.name}, record ${page.record?.number ?? 0}: ${request.body.reason}`;
      await appendAudit(ledger, actorOf(request, context), {
        action: 'revealed',
        target: targetOf(file),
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
      const file = await archived(context, request.params.id);
      demand(request, downloadNeeds(file.role));
      const detail = `${file.name}: ${request.query.reason}`;
      await appendAudit(ledger, actorOf(request, context), {
        action: 'downloaded',
        target: targetOf(file),
        detail,
      });
      return asAttachment(reply, file.name, 'application/octet-stream')
        .header('content-length', file.size)
        .send(createReadStream(archivePath(home, file.path)));
    },
  );
}

const targetOf = ({ transferId }: FileRow): string => `transfer ${transferId}`;

async function archived({ ledger, home }: Context, id: number): Promise<FileRow> {
  const file = await ledger.selectFrom('files').selectAll().where('id', '=', id).executeTakeFirst();
  if (!file) throw new HttpError(404, `there is no file ${id}`);
  if (!existsSync(archivePath(home, file.path)))
    throw new HttpError(410, `the contents of ${file.name} are no longer in the archive`);
  return file;
}

/** One thread serves all paging, since it holds the indexes. A reload may change layouts, so it gets a new one. */
function keptThread(api: Api, context: Context): () => TaskThread {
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
