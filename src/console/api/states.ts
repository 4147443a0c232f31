import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { wallTime } from '../../common/values/dates.js';
import { inWorkFolder } from '../../storage/archive/archive.js';
import { appendAudit } from '../../storage/ledger/audit.js';
import type { Api, Context } from '../context.js';
import { getActor } from '../guard.js';
import * as shapes from '../shapes/states.js';
import { withThread } from '../work/thread.js';
import { BYTES, limitSize } from './checks.js';

const config = { needs: 'edit-state' } as const;
const params = shapes.stateKind;

export function stateRoutes(api: Api, context: Context): void {
  const { home, ledger, settings } = context;
  // The body is left unread here, so that the route can stream it to disk.
  api.addContentTypeParser(BYTES, (_request, _body, done) => done(null));

  function sign(request: FastifyRequest, why: string) {
    const decision = { ...getActor(request, context), why };
    const at = wallTime(decision.at, context.site().config.timeZone);
    return { decision, author: { who: decision.who, why, at } };
  }

  api.get(
    '/states',
    {
      config,
      schema: {
        summary: "The kinds of entry in the routes' states",
        response: { 200: z.array(shapes.stateKind) },
      },
    },
    () => listKinds(context),
  );

  api.post(
    '/states/:mapping/:kind/show',
    {
      config,
      schema: {
        summary: 'The entries of one kind, without SSNs, names or addresses; audited',
        params,
        body: shapes.stateQuery,
        response: { 200: shapes.shownState },
      },
    },
    async (request) => {
      const { params: chosen, body } = request;
      const target = `${chosen.kind} of ${chosen.mapping}`;
      await appendAudit(ledger, getActor(request, context), {
        action: 'revealed',
        target,
        detail: body.reason,
      });
      return withThread(context, (thread) => thread.run('showState', { ...chosen, key: body.key }));
    },
  );

  api.post(
    '/states/:mapping/:kind/correct',
    {
      config,
      schema: {
        summary: 'Set fields of one entry, or forget it',
        params,
        body: shapes.stateCorrection,
        response: { 200: shapes.stateChanged },
      },
    },
    async (request) => {
      const { reason, key, ...correction } = request.body;
      const task = { ...request.params, ...sign(request, reason), key, correction };
      return { message: await withThread(context, (thread) => thread.run('correctState', task)) };
    },
  );

  api.post(
    '/states/:mapping/:kind/load',
    {
      config,
      schema: {
        summary: 'Enter the rows of a table: all of them, or none',
        description: `The body is the file itself, as ${BYTES}.`,
        params,
        querystring: shapes.stateLoad,
        response: { 200: shapes.stateChanged },
      },
    },
    (request) =>
      inWorkFolder(home, async (folder) => {
        const { reason, replace } = request.query;
        const path = join(folder, 'upload');
        const upload = limitSize(settings.maxUpload, request.raw, 'state load');
        await pipeline(upload, createWriteStream(path, { mode: 0o600 }));
        const task = { ...request.params, ...sign(request, reason), path, replace };
        return { message: await withThread(context, (thread) => thread.run('loadState', task)) };
      }),
  );
}

/** A kind is listed once, however many routes share its state. */
async function listKinds({ site }: Context): Promise<shapes.StateKind[]> {
  const { routes, catalog } = site();
  const kinds = new Map<string, shapes.StateKind>();
  for (const { mapping, state } of routes) {
    if (mapping === undefined || state === undefined) continue;
    for (const { entriesName: kind } of (await catalog.mapping(mapping)).stateEditors ?? [])
      if (!kinds.has(`${state}/${kind}`)) kinds.set(`${state}/${kind}`, { mapping, kind });
  }
  return [...kinds.values()];
}
