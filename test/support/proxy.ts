import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

/** A link to a loopback port that can be made to drop, or to go silent, after so many more bytes. */
export async function startProxy(targetPort: number) {
  const sockets = new Set<Socket>();
  const state = { bytes: 0, open: 0, connections: 0 };
  let fault: { kind: 'drop' | 'stall'; at: number } | undefined;

  const listener = createServer({ allowHalfOpen: true, noDelay: true }, (near) => {
    const far = connect({ port: targetPort, host: '127.0.0.1', noDelay: true });
    let stalled = false;
    state.open++;
    state.connections++;
    near.once('close', () => state.open--);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ] as const) {
      sockets.add(from);
      from.on('error', () => to.destroy());
      from.on('end', () => stalled || to.end());
      from.on('data', (chunk) => {
        state.bytes += chunk.length;
        if (fault && state.bytes >= fault.at) {
          if (fault.kind === 'drop') [near, far].forEach((socket) => socket.destroy());
          stalled = true;
          fault = undefined;
        }
        if (!stalled) to.write(chunk);
      });
    }
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  onTestFinished(() => {
    listener.close();
    sockets.forEach((socket) => socket.destroy());
  });

  return {
    port: (listener.address() as AddressInfo).port,
    state,
    fail: (kind: 'drop' | 'stall', afterBytes: number) =>
      void (fault = { kind, at: state.bytes + afterBytes }),
  };
}
