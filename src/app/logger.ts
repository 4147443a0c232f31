import { destination, pino, stdTimeFunctions, type Logger } from 'pino';
import { printable } from './terminal.js';

const formatters = { level: (level: string) => ({ level }) };
/** What is kept of the log while it cannot be written. */
const BACKLOG_BYTES = 1 << 20;

/** JSON lines on standard output, for a service. */
export function daemonLogger(): Logger {
  const stream = destination({ dest: 1, sync: true, maxLength: BACKLOG_BYTES });
  // A log on a full disk must not bring the gateway down.
  stream.on('error', () => undefined);
  return pino({ formatters, timestamp: stdTimeFunctions.isoTime }, stream);
}

/** The same lines in plain words, for a person who is watching. */
export function terminalLogger(): Logger {
  const write = (line: string): void => {
    const { level, route, transfer, msg } = JSON.parse(line) as Record<string, string | undefined>;
    const about = [route, transfer && `transfer ${transfer}`].filter(Boolean).join(', ');
    const words = [level === 'warn' ? 'warning' : level === 'error' && level, about, msg].filter(Boolean);
    process.stdout.write(`${printable(words.join(': '))}\n`);
  };
  return pino({ formatters }, { write });
}
