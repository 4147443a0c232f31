import { z } from 'zod';
import { toInstant } from '../../common/values/clock.js';
import { pause, resume } from '../../gateway/transfers/pause.js';
import { listPauses } from '../../storage/ledger/pause.js';
import type { Api, Context } from '../context.js';
import { getActor } from '../guard.js';
import * as shapes from '../shapes/pauses.js';

export function pauseRoutes(api: Api, context: Context): void {
  const { ledger, now, site } = context;

  api.get(
    '/pauses',
    {
      schema: {
        summary: 'The routes and partners that are paused',
        response: { 200: z.array(shapes.pause) },
      },
    },
    () => listPauses(ledger, now()),
  );

  for (const kind of shapes.pause.shape.kind.options) {
    api.post(
      `/${kind}s/:name/pause`,
      {
        config: { needs: 'operate' },
        schema: {
          summary: `Stop a ${kind}'s deliveries, and quiet its alerts for late files`,
          params: shapes.byName,
          body: shapes.pauseOrder,
          response: { 200: shapes.pause },
        },
      },
      (request) => {
        const { config } = site();
        const { reason: why, until } = request.body;
        const end = until === undefined ? undefined : toInstant(until, config.timeZone);
        return pause(
          ledger,
          config,
          { kind, ...request.params },
          { ...getActor(request, context), why },
          end,
        );
      },
    );

    api.post(
      `/${kind}s/:name/resume`,
      {
        config: { needs: 'operate' },
        schema: { summary: `End a ${kind}'s pause`, params: shapes.byName, body: shapes.resumeOrder },
      },
      async (request, reply) => {
        const decision = { ...getActor(request, context), why: request.body.reason };
        await resume(ledger, { kind, ...request.params }, decision);
        return reply.code(204).send();
      },
    );
  }
}
