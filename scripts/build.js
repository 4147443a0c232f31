import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { buildPages } from './build-pages.js';
import { bundleEntries } from './bundle.js';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

// Commands are found by listing a folder, so the build of a deleted file must not linger.
rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [tsc, '--noCheck'], { stdio: 'inherit' });
await bundleEntries();
chmodSync('dist/src/cli/main.js', 0o755);
await buildPages();
