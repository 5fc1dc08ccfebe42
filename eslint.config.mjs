import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { oneWay } from './eslint.boundaries.mjs';

export default defineConfig(
  // Fixtures are inputs, and many are wrong on purpose.
  globalIgnores([
    '.build/',
    'dist/',
    'lib/*.js',
    'compat/index.js',
    'mocha/',
    'node-test/',
    'vitest/',
    'testing/',
    '**/node_modules/',
    '**/fixtures/',
  ]),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  { files: ['**/*.{ts,mts,cts}'], extends: [ts.configs.recommended] },
  {
    files: ['lib/**/*.ts', 'compat/**/*.ts'],
    plugins: { project: { rules: { 'one-way': oneWay } } },
    rules: {
      'project/one-way': [
        'error',
        { walkers: ['compat/cli/analysis/syntax', 'compat/cli/analysis/flow'] },
      ],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-require-imports': ['error', { allowAsImport: true }],
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'max-lines': ['error', 400],
    },
  },
  {
    files: ['lib/**/*.ts', 'compat/**/*.ts'],
    ignores: ['compat/cli/**'],
    rules: {
      // The sandbox of Jest 22 lacks them.
      'no-restricted-globals': [
        'error',
        ...[
          'URL',
          'URLSearchParams',
          'TextDecoder',
          'TextEncoder',
          'AbortController',
          'AbortSignal',
        ],
        ...['queueMicrotask', 'structuredClone', 'performance'],
      ],
    },
  },
  {
    files: ['test/**', 'docs/**'],
    languageOptions: { globals: globals.mocha },
    rules: {
      // Koa 1 middleware is a generator whether or not it yields.
      'require-yield': 'off',
      '@typescript-eslint/no-require-imports': 'off',
      '@typescript-eslint/no-this-alias': 'off',
    },
  },
);
