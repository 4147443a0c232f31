import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import { wallTime } from '../../common/values/dates.js';
import { inWorkFolder } from '../../storage/archive/archive.js';
import type { Api, Context } from '../context.js';
import { HttpError } from '../replies.js';
import { givenText } from '../shapes/common.js';
import { checked } from '../shapes/results.js';
import { orHttpError } from '../work/thread.js';

const MOST_AT_ONCE = 3;
export const BYTES = 'application/octet-stream';

const options = z.strictObject({
  name: givenText(255).default('file').describe('What the findings call it'),
  format: givenText(100).optional().describe('By default, the format that fits best'),
  encoding: givenText(30).optional(),
  framing: givenText(30).optional(),
});

const schema = {
  summary: "Put a file through its format's checks. Nothing is sent, and nothing is kept",
  description: `The body is the file itself, as ${BYTES}.`,
  querystring: options,
  response: { 200: checked },
};

export function checkRoutes(api: Api, context: Context): void {
  const { home, settings } = context;
  let running = 0;
  // The body is left unread here, so that the route can stream it to disk.
  api.removeAllContentTypeParsers();
  api.addContentTypeParser(BYTES, (_request, _body, done) => done(null));

  api.post('/checks', { schema }, async (request, reply) => {
    const { format, ...file } = request.query;
    if (Number(request.headers['content-length']) > settings.maxUpload) throw tooLarge(settings.maxUpload);
    if (running >= MOST_AT_ONCE)
      throw new HttpError(429, 'several files are being checked already; try again soon');
    running++;
    const thread = context.startThread();
    thread.standBy();
    reply.raw.once('close', () => void thread.close());
    try {
      return await inWorkFolder(home, async (folder) => {
        const path = join(folder, 'upload');
        await pipeline(limitSize(settings.maxUpload, request.raw), createWriteStream(path, { mode: 0o600 }));
        const now = wallTime(context.now(), context.site().config.timeZone);
        return orHttpError(thread.run('check', { file: { ...file, path }, format, now }), context.log);
      });
    } finally {
      running--;
    }
  });
}

/** Passes the body on, and throws once it has more than `most` bytes. The error names a command that has no limit. */
export async function* limitSize(most: number, body: Readable, command = 'check'): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of body.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > most) throw tooLarge(most, command);
    yield chunk;
  }
}

function tooLarge(most: number, command = 'check'): HttpError {
  return new HttpError(
    413,
    `the file is larger than console.maxUpload (${most} bytes); use "crossdock ${command}"`,
  );
}
