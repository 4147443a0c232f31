import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { buildPages } from './build-pages.js';
import { bundleEntries } from './bundle.js';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

// The build of a deleted source file must not linger in the package.
rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [tsc, '--noCheck'], { stdio: 'inherit' });
await bundleEntries();
chmodSync('dist/src/cli/main.js', 0o755);
await buildPages();
