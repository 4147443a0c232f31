// Loaded with --import: kills the process right after its Nth durable effect, be it on disk, in the ledger or on a server.
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { isMainThread } from 'node:worker_threads';
import Database from 'better-sqlite3';
import sftp from 'ssh2/lib/protocol/SFTP.js';

let effectsLeft = Number(process.env.CRASH_AFTER);

function effect() {
  if (--effectsLeft === 0) process.kill(process.pid, 'SIGKILL');
}

function wrap(object, name, around) {
  const original = object[name];
  object[name] = function (...args) {
    return around.call(this, (...given) => original.apply(this, given), args);
  };
}

if (isMainThread) {
  for (const name of ['rename', 'unlink', 'copyFile']) {
    wrap(fs, name, (call, args) => call(...args).then(effect));
  }
  syncBuiltinESMExports();

  const statement = Object.getPrototypeOf(new Database(':memory:').prepare('select 1'));
  for (const name of ['run', 'all']) {
    wrap(statement, name, function (call, args) {
      const result = call(...args);
      const isCommit = /^(insert|update|delete|commit)/.test(this.source) && !this.database.inTransaction;
      if (isCommit && this.database.name.endsWith('ledger.db')) effect();
      return result;
    });
  }

  for (const name of ['rename', 'ext_openssh_rename', 'unlink', 'write']) {
    wrap(sftp.SFTP.prototype, name, (call, args) => {
      const done = args.pop();
      return call(...args, (error, ...rest) => {
        if (!error) effect();
        done(error, ...rest);
      });
    });
  }
}
