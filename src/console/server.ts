import type { Server as TlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import { fileURLToPath } from 'node:url';
import cookie from '@fastify/cookie';
import helmet from '@fastify/helmet';
import rateLimit from '@fastify/rate-limit';
import staticFiles from '@fastify/static';
import fastify from 'fastify';
import { serializerCompiler, validatorCompiler } from 'fastify-type-provider-zod';
import { UsageError } from '../common/errors/errors.js';
import { readKeyFile, readSecret } from '../common/yaml/secrets.js';
import { createGuard } from './guard.js';
import { isLoopback, matchAddresses } from '../auth/sign-in.js';
import { apiRoutes } from './api/index.js';
import type { Api, Context } from './context.js';
import { errorHandler } from './replies.js';
import { monitoringRoutes } from './monitoring.js';

/** The built pages, made from `web/`. */
const PAGES = fileURLToPath(new URL('./public/', import.meta.url));
const JSON_BYTES = 16 * 1024;
const SILENT_CONNECTION_MS = 10 * 60_000;

/** The content security policy: nothing inline, nothing from other hosts, and no script may turn text into markup. */
const POLICY = {
  'default-src': "'none'",
  'script-src': "'self'",
  'style-src': "'self'",
  'font-src': "'self'",
  'img-src': "'self'",
  'connect-src': "'self'",
  'form-action': "'self'",
  'base-uri': "'none'",
  'frame-ancestors': "'none'",
  'require-trusted-types-for': "'script'",
};

export interface RunningConsole {
  readonly url: string;
  /** Loads a renewed certificate. Throws, and keeps the old one, if it is bad. */
  reloadCertificate(): void;
  close(): Promise<void>;
}

export async function startConsole(context: Context): Promise<RunningConsole> {
  const { listen, tls, proxy } = context.settings;
  const app = await createApp(context);
  await app.listen(listen).catch((error: NodeJS.ErrnoException) => {
    throw error.syscall ? new UsageError(`console.listen: ${error.message}`) : error;
  });
  const { address, port } = app.server.address() as AddressInfo;
  if (!tls && !proxy && !isLoopback(address))
    context.log.warn(
      'the console can be reached from other machines without TLS: set console.tls or console.proxy',
    );
  return {
    url: `${tls ? 'https' : 'http'}://${listen.host.includes(':') ? `[${listen.host}]` : listen.host}:${port}`,
    reloadCertificate() {
      const renewed = loadCertificate(context);
      if (renewed) (app.server as TlsServer).setSecureContext(renewed);
    },
    close: () => app.close(),
  };
}

async function createApp(context: Context): Promise<Api> {
  const guard = createGuard(context);
  const app: Api = fastify({
    https: loadCertificate(context) ?? null,
    trustProxy: matchAddresses(context.settings.proxy?.addresses ?? []),
    bodyLimit: JSON_BYTES,
    connectionTimeout: SILENT_CONNECTION_MS,
    forceCloseConnections: true,
  });
  app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler);
  app.setErrorHandler(errorHandler(context.log));
  await app.register(helmet, {
    contentSecurityPolicy: { useDefaults: false, directives: POLICY },
    // Subdomains may be other services of the agency, which need not use HTTPS.
    strictTransportSecurity: { includeSubDomains: false },
    xFrameOptions: { action: 'deny' },
  });
  await app.register(cookie);
  await app.register(rateLimit, { global: false });
  await app.register((api: Api) => apiRoutes(api, context, guard), { prefix: '/api' });
  monitoringRoutes(app, context, guard);
  await addPages(app);
  return app;
}

/** The pages hold no data, so they need no sign-in. They do their own routing, so every unknown address gets `index.html`. */
async function addPages(app: Api): Promise<void> {
  await app.register(staticFiles, { root: PAGES, wildcard: false });
  app.setNotFoundHandler(({ method, headers }, reply) =>
    method === 'GET' && headers.accept?.includes('text/html')
      ? reply.sendFile('index.html')
      : reply.code(404).send({ error: 'there is no such page' }),
  );
}

function loadCertificate({ home, settings: { tls } }: Context): SecureContextOptions | undefined {
  if (!tls) return undefined;
  const cert = readKeyFile(home, tls.certificate, 'console.tls.certificate');
  const options = { cert, key: readSecret(home, tls.key, 'console.tls.key'), minVersion: 'TLSv1.2' } as const;
  try {
    createSecureContext(options);
  } catch (error) {
    throw new UsageError(
      `console.tls: expected a certificate and its key, in PEM (${(error as Error).message})`,
    );
  }
  return options;
}
