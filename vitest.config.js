import { defineConfig } from 'vitest/config';

/** These run twice: on SQLite, and with each home's ledger on PostgreSQL. */
const ON_BOTH_DATABASES = [
  'test/ledger/ledger.test.ts',
  'test/gateway/{collation,delivery,operations}.test.ts',
  'test/console/{access,api,audit}.test.ts',
  'test/ops/alerts.test.ts',
];

/** These change nothing global, so they can share their loaded modules, which is most of their time. */
const SELF_CONTAINED = [
  'test/{record,table,format,crs,dor,debt,federal,afcars,acf801,ssps,florida,efunds}/*.test.ts',
];

export default defineConfig({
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
        test: { name: 'main', include: ['test/**/*.test.ts'], exclude: [...SELF_CONTAINED, 'test/nodes/**'] },
      },
      {
        extends: true,
        test: {
          name: 'postgres',
          // A test of several nodes starts many processes, one after another.
          testTimeout: 900_000,
          include: ['test/nodes/*.test.ts', ...ON_BOTH_DATABASES],
          globalSetup: 'test/support/postgres-setup.ts',
          setupFiles: 'test/support/on-postgres.ts',
        },
      },
    ],
  },
});
