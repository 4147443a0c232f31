import type { Measurement } from '../measurement.js';
import { read, readAscii, readPacked, transcode, write } from './files.js';
import { busy, latency, route } from './gateway.js';
import { joinMemory, memory, startUp } from './limits.js';
import { nodes } from './nodes.js';
import { sftpClient, sftpServer } from './sftp.js';

/** The measurements, in the order in which they run. A further measurement is a file in this folder and an entry here. */
export const MEASUREMENTS: readonly Measurement[] = [
  read,
  readPacked,
  readAscii,
  write,
  transcode,
  route,
  sftpServer,
  sftpClient,
  startUp,
  latency,
  busy,
  nodes,
  memory,
  joinMemory,
];
