import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** These run twice: on SQLite, and with each home's ledger on PostgreSQL. */
const ON_BOTH_DATABASES = [
  'test/storage/{ledger,gone,journal}.test.ts',
  'test/gateway/{collation,delivery,guards,operations,pause,recall,repair}.test.ts',
  'test/console/{access,api,audit,guards,layouts,repairs}.test.ts',
  'test/gateway/{alerts,open-items,repeats}.test.ts',
];

/** These change nothing global, so they can share their loaded modules, which is most of their time. */
const SELF_CONTAINED = ['test/{common,record,table,format,engine,tools,mappings,simulation}/**/*.test.ts'];

export default defineConfig({
  // Tests load the source, so the mappings must find the kit there too, and not in the build.
  resolve: { alias: { '#sdk': fileURLToPath(new URL('src/sdk', import.meta.url)) } },
  test: {
    // Generous, because many tests start real processes and none of them measures speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // More than one for each core, since many tests mostly wait.
    maxWorkers: '150%',
    env: {
      // Or a developer's own ledger would be every test's.
      CROSSDOCK_LEDGER_URL: '',
      // Node reads these at every start, and the tests start it hundreds of times without leaving the machine.
      NODE_EXTRA_CA_CERTS: '',
    },
    projects: [
      {
        extends: true,
        test: { name: 'engine', include: SELF_CONTAINED, isolate: false, restoreMocks: true },
      },
      {
        extends: true,
        test: {
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: [...SELF_CONTAINED, 'test/e2e/cluster/**'],
        },
      },
      {
        extends: true,
        test: {
          name: 'postgres',
          // A test of several nodes starts many processes, one after another.
          testTimeout: 900_000,
          include: ['test/e2e/cluster/*.test.ts', ...ON_BOTH_DATABASES],
          globalSetup: 'test/support/postgres-setup.ts',
          setupFiles: 'test/support/on-postgres.ts',
        },
      },
    ],
  },
});
