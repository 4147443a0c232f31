#!/usr/bin/env node
import { getSystemErrorMap } from 'node:util';
import { CommanderError } from 'commander';
import { EXIT } from '../app/terminal.js';
import { FileError, LayoutError, UsageError } from '../common/errors/errors.js';
import { describeThrown, isLocated, maskedMessage } from '../common/errors/thrown.js';
import { createProgram } from './program.js';

const WRONG_PATH = ['ENOENT', 'ENOTDIR', 'EISDIR'];

/** Prints an error without its stack trace, and returns the exit code for it. */
function reportError(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.wrongUsage;
  const { code = '' } = Object(error) as Partial<NodeJS.ErrnoException>;
  if (code === 'EPIPE') return EXIT.done;
  process.stderr.write(`crossdock: ${describe(error)}\n`);
  const isUsage = error instanceof UsageError || error instanceof LayoutError || WRONG_PATH.includes(code);
  return isUsage ? EXIT.wrongUsage : EXIT.dataFailed;
}

function describe(error: unknown): string {
  const { errno = 0, path, message = String(error) } = Object(error) as Partial<NodeJS.ErrnoException>;
  const systemCause = getSystemErrorMap().get(errno)?.[1];
  if (path && systemCause) return `${path}: ${systemCause}`;
  const isWorded = [UsageError, LayoutError, FileError].some((known) => error instanceof known);
  const isFromCode = error instanceof Error && isLocated(error) && !isWorded && !systemCause;
  return isFromCode ? `${describeThrown(error)}: ${maskedMessage(error)}` : message;
}

process.stdout.on('error', (error) => process.exit(reportError(error)));

try {
  const program = await createProgram(process.argv.slice(2));
  await program.parseAsync();
} catch (error) {
  process.exitCode = reportError(error);
}
