/** The folders of `src`, in the order of docs/architecture.md. Each may import only those before it. */
const LAYERS = [
  'common',
  'record',
  'table',
  'format',
  'engine',
  'catalog',
  'sdk',
  'tools',
  'config',
  'storage',
  'auth',
  'gateway',
  'console',
  'app',
  'cli',
];

const layerRules = LAYERS.slice(0, -1).map((layer, index) => ({
  name: `${layer}-imports-only-earlier-layers`,
  from: { path: `^src/${layer}/` },
  to: { path: `^src/(${LAYERS.slice(index + 1).join('|')})/` },
}));

const rules = [
  { name: 'no-cycles', from: {}, to: { circular: true } },
  { name: 'no-unresolved-imports', from: {}, to: { couldNotResolve: true } },
  ...layerRules,
  {
    name: 'only-app-wires-adapters-and-mappings',
    from: { path: '^src/', pathNot: '^src/(app/|index\\.ts)' },
    to: { path: '^(adapters|mappings)/' },
  },
  {
    name: 'mappings-import-only-the-kit',
    from: { path: '^mappings/' },
    to: { path: '^(src|adapters)/', pathNot: '^src/sdk/' },
  },
  {
    name: 'mappings-do-no-io',
    from: { path: '^mappings/' },
    to: { dependencyTypes: ['core'], path: '^(fs|net|https?|child_process|worker_threads|dgram)(/|$)' },
  },
  {
    name: 'shared-knows-no-partner',
    from: { path: '^mappings/shared/' },
    to: { path: '^mappings/', pathNot: '^mappings/shared/' },
  },
  {
    name: 'adapters-know-only-the-transport-interface',
    from: { path: '^adapters/' },
    to: { path: '^(src|mappings)/', pathNot: '^src/(common/|gateway/transport\\.ts)' },
  },
  {
    name: 'only-storage-speaks-sql',
    from: { pathNot: '^src/storage/' },
    to: { path: 'node_modules/(kysely|pg|pg-boss|better-sqlite3|@types/(pg|better-sqlite3))/' },
  },
];

export default {
  forbidden: rules.map((rule) => ({ severity: 'error', ...rule })),
  options: {
    doNotFollow: { path: 'node_modules' },
    // Type-only imports count too.
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['crossdock-source', 'import', 'require', 'node', 'default', 'types'],
    },
  },
};
