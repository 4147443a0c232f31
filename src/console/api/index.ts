import swagger from '@fastify/swagger';
import type { FastifyRequest } from 'fastify';
import { jsonSchemaTransform } from 'fastify-type-provider-zod';
import { NEEDED_ROLE } from '../../auth/permissions.js';
import type { Api, Context } from '../context.js';
import { HttpError } from '../replies.js';
import { failure } from '../shapes/common.js';
import { checkRoutes } from './checks.js';
import { fileRoutes } from './files.js';
import { overviewRoutes } from './overview.js';
import { pauseRoutes } from './pauses.js';
import { referenceRoutes } from './reference.js';
import { repairRoutes } from './repairs.js';
import { sessionRoutes } from './session.js';
import { stateRoutes } from './states.js';
import { transferRoutes } from './transfers.js';

const ROUTES = [
  sessionRoutes,
  overviewRoutes,
  pauseRoutes,
  transferRoutes,
  repairRoutes,
  stateRoutes,
  fileRoutes,
  checkRoutes,
  referenceRoutes,
];

/** Everything under `/api`, behind the guard. */
export async function apiRoutes(
  api: Api,
  context: Context,
  guard: (request: FastifyRequest) => Promise<void>,
): Promise<void> {
  await describeRoutes(api);
  api.removeContentTypeParser('text/plain');
  api.addHook('onRequest', async (request, reply) => {
    reply.header('cache-control', 'no-store');
    await guard(request);
  });
  for (const addRoutes of ROUTES) await api.register(async (scope: Api) => addRoutes(scope, context));
  api.get('/openapi.json', { schema: { summary: 'This document' } }, () => api.swagger());
  api.setNotFoundHandler(() => {
    throw new HttpError(404, 'there is no such call; see /api/openapi.json');
  });
}

async function describeRoutes(api: Api): Promise<void> {
  await api.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Crossdock', version: '1', description: 'Everything that the console does.' },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }],
    },
    transform({ schema, route, ...rest }) {
      const { needs = 'view' } = route.config ?? {};
      const role = needs === 'nothing' ? undefined : `Needs the role ${NEEDED_ROLE[needs]}.`;
      const description = [schema.description, role].filter(Boolean).join(' ');
      const response = { ...(schema.response as object | undefined), '4xx': failure };
      return jsonSchemaTransform({ ...rest, route, schema: { ...schema, description, response } });
    },
  });
}
