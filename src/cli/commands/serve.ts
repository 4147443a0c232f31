import { resolve } from 'node:path';
import type { Command } from 'commander';
import { UsageError } from '../../common/errors/errors.js';
import { example, readGlobals } from '../globals.js';

export function register(program: Command): void {
  program
    .command('serve')
    .description("run the gateway on a home's routes; SIGTERM drains, and SIGHUP reloads the config")
    .option('--once', 'start no listeners: do what is ready, then exit')
    .addHelpText('after', example('crossdock serve --home /srv/crossdock', 'crossdock serve --once'))
    .action(async ({ once }: { once?: boolean }, command: Command) => {
      const { home, asOf, settings } = readGlobals(command);
      if (Object.keys(settings).length > 0)
        throw new UsageError("serve takes each route's settings from the config, not from --set");
      if (once) {
        const { serveOnce } = await import('../../app/once.js');
        process.exitCode = await serveOnce(resolve(home), asOf);
      } else {
        const [{ runDaemon }, { daemonLogger }] = await Promise.all([
          import('../../app/daemon.js'),
          import('../../app/logger.js'),
        ]);
        await runDaemon({ home: resolve(home), asOf, log: daemonLogger() });
      }
    });

  program
    .command('demo')
    .description(
      'run a gateway with synthetic files on every route, in a scratch home or a new one given by --home',
    )
    .option('--once', 'start no listeners: deliver the files, then exit')
    .addHelpText('after', example('crossdock demo', 'crossdock demo --once --home /tmp/tryout'))
    .action(async ({ once }: { once?: boolean }, command: Command) => {
      const { home, asOf } = readGlobals(command);
      const isGiven = command.getOptionValueSourceWithGlobals('home') !== 'default';
      const { runDemo } = await import('../../app/demo.js');
      process.exitCode = await runDemo({ home: isGiven ? resolve(home) : undefined, asOf, once });
    });
}
