import { createWriteStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import {
  listRepairable,
  repair,
  type RepairContext,
  withRejectsWorkbook,
} from '../../gateway/transfers/repair.js';
import { inWorkFolder } from '../../storage/archive/archive.js';
import { ConflictError } from '../../storage/ledger/changes.js';
import { getTransfer } from '../../storage/ledger/transfers.js';
import type { Api, Context } from '../context.js';
import { getActor } from '../guard.js';
import { asAttachment } from '../replies.js';
import { byId } from '../shapes/common.js';
import { inputChoice, recordRepair, repairableInputs, repaired } from '../shapes/repairs.js';
import { withThread } from '../work/thread.js';
import { BYTES, limitSize } from './checks.js';

const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

export function repairRoutes(api: Api, context: Context): void {
  const { home, ledger, settings } = context;
  // The body is left unread here, so that the route can stream it to disk.
  api.addContentTypeParser(BYTES, (_request, _body, done) => done(null));

  api.get(
    '/transfers/:id/repairs',
    {
      schema: {
        summary:
          'The inputs that can be repaired, and which of their fields have been; none unless it is held',
        params: byId,
        response: { 200: repairableInputs },
      },
    },
    ({ params: { id } }) => listRepairable({ home, ledger, routes: context.site().routes }, id),
  );

  api.post(
    '/transfers/:id/repair',
    {
      config: { needs: 'operate' },
      schema: {
        summary: 'Change fields of one record of a held transfer, or drop it',
        params: byId,
        body: recordRepair,
        response: { 200: repaired },
      },
    },
    async (request) => {
      const { id } = request.params;
      const { reason: why, seen, record, fields, input, fileId } = request.body;
      if (seen !== undefined && seen !== (await getTransfer(ledger, id)).updatedAt)
        throw new ConflictError(`transfer ${id}`);
      const order = { ...getActor(request, context), why, input, fileId };
      const change = fields ? { record, fields } : { record, drop: true as const };
      return { message: await onThread(context, (repairing) => repair(repairing, id, order, change)) };
    },
  );

  api.get(
    '/transfers/:id/rejected.xlsx',
    {
      exposeHeadRoute: false,
      config: { needs: 'download-reports' },
      schema: {
        summary: 'The rejected records of a held transfer, as a workbook to correct; audited',
        params: byId,
        querystring: inputChoice,
      },
    },
    async (request, reply) => {
      const { reason: why, ...choice } = request.query;
      const order = { ...getActor(request, context), why, ...choice };
      const { name, content } = await onThread(context, (repairing) =>
        withRejectsWorkbook(repairing, request.params.id, order, async (workbook) => ({
          name: workbook.name,
          content: await readFile(workbook.path),
        })),
      );
      return asAttachment(reply, name, XLSX).send(content);
    },
  );

  api.post(
    '/transfers/:id/corrected',
    {
      config: { needs: 'operate' },
      schema: {
        summary: 'Repair a held transfer from its rejected records, corrected',
        description: `The body is the file itself, as ${BYTES}.`,
        params: byId,
        querystring: inputChoice,
        response: { 200: repaired },
      },
    },
    (request) =>
      inWorkFolder(home, async (folder) => {
        const { reason: why, ...choice } = request.query;
        const order = { ...getActor(request, context), why, ...choice };
        const correctedFile = join(folder, 'upload');
        const upload = limitSize(settings.maxUpload, request.raw, 'repair');
        await pipeline(upload, createWriteStream(correctedFile, { mode: 0o600 }));
        const message = await onThread(context, (repairing) =>
          repair(repairing, request.params.id, order, { correctedFile }),
        );
        return { message };
      }),
  );
}

function onThread<T>(context: Context, use: (repairing: RepairContext) => Promise<T>): Promise<T> {
  const { home, ledger } = context;
  const { routes, config } = context.site();
  return withThread(context, (thread) => {
    const tasks: RepairContext['tasks'] = {
      planRepair: (task) => thread.run('planRepair', task),
      writeRejects: (task) => thread.run('writeRejects', task),
    };
    return use({ home, ledger, routes, timeZone: config.timeZone, tasks });
  });
}
