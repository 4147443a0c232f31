import { getSystemErrorMap } from 'node:util';
import { CommanderError } from 'commander';
import { EXIT } from '../app/terminal.js';
import { UsageError, LayoutError } from '../common/errors/errors.js';

const WRONG_PATH = ['ENOENT', 'ENOTDIR', 'EISDIR'];

/** Prints an error without its stack trace, and returns the exit code for it. */
export function reportError(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.wrongUsage;
  const { code = '', errno = 0, path, message = String(error) } = error as Partial<NodeJS.ErrnoException>;
  if (code === 'EPIPE') return EXIT.done;
  const systemCause = getSystemErrorMap().get(errno)?.[1];
  process.stderr.write(`crossdock: ${path && systemCause ? `${path}: ${systemCause}` : message}\n`);
  const isUsage = error instanceof UsageError || error instanceof LayoutError || WRONG_PATH.includes(code);
  return isUsage ? EXIT.wrongUsage : EXIT.dataFailed;
}
