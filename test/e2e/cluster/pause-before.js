// Loaded with --import: stops the process at the worst moment, when it has made all its checks and is about to act.
// PAUSE_BEFORE is the number of the effect, on disk or on a server, counted among those that match PAUSE_AT.
import { writeSync } from 'node:fs';
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { isMainThread } from 'node:worker_threads';
import sftp from 'ssh2/lib/protocol/SFTP.js';

let effectsLeft = Number(process.env.PAUSE_BEFORE);
const counted = new RegExp(process.env.PAUSE_AT ?? '');

function pauseBefore(object, name) {
  const original = object[name];
  object[name] = function (...args) {
    const effect = [name, ...args.filter((each) => typeof each === 'string')].join(' ');
    if (counted.test(effect) && --effectsLeft === 0) {
      writeSync(1, `paused before ${effect}\n`);
      process.kill(process.pid, 'SIGSTOP');
    }
    return original.apply(this, args);
  };
}

if (isMainThread) {
  for (const name of ['rename', 'unlink', 'copyFile']) pauseBefore(fs, name);
  syncBuiltinESMExports();
  for (const name of ['open', 'write', 'rename', 'ext_openssh_rename'])
    pauseBefore(sftp.SFTP.prototype, name);
}
