// Loaded before the command. It kills the process before its KILL_AT-th durable step, or fails every rename.
import fs from 'node:fs';
import { createRequire, syncBuiltinESMExports } from 'node:module';

const Database = createRequire(import.meta.url)('better-sqlite3');
let steps = 0;

function step() {
  if (++steps === Number(process.env.KILL_AT)) process.kill(process.pid, 'SIGKILL');
}

const { exec } = Database.prototype;
Database.prototype.exec = function (sql) {
  if (sql.startsWith('commit')) step();
  return exec.call(this, sql);
};

const { renameSync } = fs;
fs.renameSync = (from, to) => {
  if (process.env.FAIL_RENAME) throw Object.assign(new Error('permission denied'), { code: 'EACCES' });
  step();
  renameSync(from, to);
  step();
};
syncBuiltinESMExports();
