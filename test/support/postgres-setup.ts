import type { TestProject } from 'vitest/node';
import { POSTGRES, startPostgres } from './postgres.js';
import { findProgram } from './programs.js';

declare module 'vitest' {
  interface ProvidedContext {
    /** Empty where PostgreSQL is not installed. */
    postgresUrl: string;
  }
}

/** One server for the whole run, in which each test makes a database of its own. */
export default async function setup(project: TestProject) {
  const postgres = findProgram(POSTGRES) ? await startPostgres() : undefined;
  project.provide('postgresUrl', postgres?.url('postgres') ?? '');
  return postgres?.remove;
}
