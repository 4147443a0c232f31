import type { Socket } from 'node:net';
import type { ServerChannel } from 'ssh2';
import type { Mailbox } from '../files/mailbox.js';
import { type HandleBudget, Handles } from './handles.js';
import { Replies } from './replies.js';
import { RequestSplitter } from './requests.js';
import { answer, chooseWriteSize, type Session } from './session.js';

export interface ChannelContext {
  readonly socket: Socket;
  /** The client has closed the channel, and may keep its connection. */
  readonly closed: AbortSignal;
  readonly mailbox: Mailbox;
  readonly budget: HandleBudget;
  onActivity(): void;
  onProblem(error: Error): void;
}

/**
 * Serves SFTP on a channel, one request after another, until the client ends it.
 *
 * ssh2's own SFTP server is not used. It buffers without limit in both directions, announces no extensions,
 * and cannot send the exit status that `scp` waits for. A plain channel has flow control and an exit status.
 */
export async function serveChannel(channel: ServerChannel, context: ChannelContext): Promise<void> {
  const { socket, mailbox, budget, onActivity, onProblem } = context;
  const session: Session = {
    mailbox,
    handles: new Handles(budget),
    replies: new Replies(),
    writeSize: chooseWriteSize(),
  };
  const splitter = new RequestSplitter();
  const flush = (): Promise<void> => send(channel, context, session.replies.take()).then(onActivity);
  channel.on('error', () => socket.destroy());
  try {
    for await (const chunk of readChunks(channel)) {
      for (const request of splitter.split(chunk)) {
        if (socket.destroyed) return;
        await answer(request, session, onProblem);
        if (session.replies.isFull) await flush();
      }
      if (channel.readableLength === 0) await flush();
    }
    await flush();
    channel.exit(0);
    channel.end();
  } catch {
    // The connection is gone, or what came over it is not SFTP: there is nobody to tell.
    socket.destroy();
  } finally {
    await session.handles.abandonAll();
  }
}

function readChunks(channel: ServerChannel): AsyncIterable<Buffer> {
  return channel.iterator({ destroyOnReturn: false });
}

/** Resolves once the bytes have left their buffer and the socket can take more, or once nobody is listening. */
async function send(channel: ServerChannel, context: ChannelContext, bytes: Buffer): Promise<void> {
  const { socket, closed } = context;
  if (bytes.length === 0 || !channel.writable || socket.destroyed || closed.aborted) return;
  await untilDoneOrClosed(context, (done) => {
    socket.cork();
    channel.write(bytes, done);
    socket.uncork();
  });
  if (socket.writableNeedDrain) await untilDoneOrClosed(context, (done) => socket.once('drain', done));
}

function untilDoneOrClosed(
  { socket, closed }: ChannelContext,
  start: (done: () => void) => void,
): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      socket.off('close', done);
      closed.removeEventListener('abort', done);
      resolve();
    };
    socket.on('close', done);
    closed.addEventListener('abort', done);
    start(done);
  });
}
