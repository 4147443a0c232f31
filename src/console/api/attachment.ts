import type { FastifyReply } from 'fastify';

/** Makes the reply a download. The file name is escaped, so that it can neither break the header nor name a folder. */
export function asAttachment(reply: FastifyReply, name: string, type: string): FastifyReply {
  const visible = name.replace(/[\p{C}/\\]/gu, '_');
  const plain = visible.replace(/[^\w .-]/g, '_');
  const encoded = encodeURIComponent(visible).replace(
    /['()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16)}`,
  );
  return reply
    .type(type)
    .header('content-disposition', `attachment; filename="${plain}"; filename*=UTF-8''${encoded}`);
}
