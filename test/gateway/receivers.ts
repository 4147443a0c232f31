import { once } from 'node:events';
import { createServer as createWebServer } from 'node:http';
import { createServer, type AddressInfo, type Server } from 'node:net';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export async function listen(server: Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return (server.address() as AddressInfo).port;
}

/** A mail server on loopback that offers no TLS. While `down`, it turns every client away. */
export async function mailServer() {
  const state = { down: false, mails: [] as string[], commands: [] as string[] };
  const server = createServer((socket) => {
    const say = (line: string) => socket.write(`${line}\r\n`);
    socket.on('error', () => undefined);
    if (state.down) return void socket.end('421 closed for the weekend\r\n');
    let mail: string[] | undefined;
    say('220 mock');
    createInterface({ input: socket, crlfDelay: Infinity }).on('line', (line) => {
      if (mail && line !== '.') return void mail.push(line);
      if (mail) {
        state.mails.push(mail.join('\n').replaceAll('=\n', '').replaceAll('\n ', ' '));
        mail = undefined;
        return say('250 queued');
      }
      state.commands.push(line);
      if (line.startsWith('RCPT TO:<nobody@')) return say('550 no such user');
      const verb = line.split(' ')[0]!;
      if (verb === 'DATA') mail = [];
      const answers: Record<string, string> = {
        EHLO: '250-mock\r\n250 AUTH PLAIN',
        AUTH: '235 ok',
        DATA: '354 go on',
        STARTTLS: '502 no',
      };
      say(answers[verb] ?? '250 ok');
    });
  });
  const config = {
    host: '127.0.0.1',
    port: await listen(server),
    from: 'gateway@example.gov',
    to: 'ops@example.gov',
  };
  const subjects = () => state.mails.map((mail) => /^Subject: (.*)/m.exec(mail)?.[1]);
  return Object.assign(state, { config, subjects });
}

export async function webhookServer() {
  const state = { status: 204, posts: [] as Record<string, unknown>[], authorization: '' };
  const server = createWebServer(async (request, response) => {
    state.posts.push((await json(request)) as Record<string, unknown>);
    state.authorization = request.headers.authorization ?? '';
    response.writeHead(state.status, { connection: 'close', location: '/elsewhere' }).end();
  });
  const config = { url: `http://127.0.0.1:${await listen(server)}/hook` };
  const heard = () => state.posts.map(({ kind, status }) => `${kind} ${status}`);
  return Object.assign(state, { config, heard });
}
