import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const LAYERS = ['record', 'table', 'format', 'ledger', 'gateway', 'console', 'cli', 'adapters', 'mappings'];

/** Lets the files of one layer import only from the layers named. */
function layer(files, allowed, further = []) {
  const barred = LAYERS.filter((name) => !allowed.includes(name));
  const direction = {
    regex: `^(\\.\\./)+(src/)?(${barred.join('|')})/`,
    message: `Imports point one way: this layer knows only ${allowed.join(', ')}.`,
  };
  return {
    files: [files],
    rules: { 'no-restricted-imports': ['error', { patterns: [direction, ...further] }] },
  };
}

const noInputOrOutput = {
  regex: '^(node:)?(fs|net|https?|child_process|worker_threads|dgram)(/|$)',
  message: 'A mapping does no I/O: it is handed its inputs, outputs and state.',
};
const onlyEndpoints = {
  regex: '/src/gateway/(?!endpoints\\.js$)',
  message: 'An adapter knows only the interfaces in endpoints.ts.',
};
const noMarkupFromText = {
  selector:
    ':matches(JSXIdentifier, Identifier)[name=/^(dangerouslySetInnerHTML|(inner|outer|insertAdjacent)HTML)$/]',
  message: 'File names and field values stay text.',
};

export default defineConfig(
  { ignores: ['dist/'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{src,adapters,mappings,bench}/**/*.{ts,tsx}'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  layer('src/record/**', ['record']),
  layer('src/table/**', ['table']),
  layer('src/format/**', ['record', 'table', 'format']),
  layer('mappings/**', ['record', 'table', 'format', 'mappings'], [noInputOrOutput]),
  layer('adapters/**', ['adapters', 'gateway'], [onlyEndpoints]),
  layer('src/ledger/**', ['format', 'ledger']),
  layer('src/gateway/**', ['record', 'table', 'format', 'ledger', 'gateway']),
  layer('src/console/**', ['record', 'table', 'format', 'ledger', 'gateway', 'console']),
  {
    files: ['src/console/web/**/*.{ts,tsx}'],
    languageOptions: { globals: globals.browser },
    rules: { 'no-restricted-syntax': ['error', noMarkupFromText] },
  },
);
