import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** Each folder of src/ may import those before it. docs/architecture.md gives the reasons. */
const ORDER = [
  'kernels',
  'quasi',
  'io',
  'text',
  'files',
  'namelist',
  'sdds',
  'beam',
  'analysis',
  'expression',
  'formats',
  'tables',
  'stages',
  'sources',
  'sinks',
  'library',
  'cli',
];
const PORTABLE = ['kernels', 'quasi', 'io', 'text', 'namelist', 'sdds'];

function importRule(folder, isPortable) {
  const barred = [
    ...ORDER.slice(ORDER.indexOf(folder) + 1),
    ...(isPortable ? ['files'] : []),
    ...(folder === 'sinks' ? ['sources'] : []),
  ];
  const patterns = [
    { regex: `^(\\.\\./)+(${barred.join('|')})/`, message: `src/${folder} must not depend on it.` },
    ...(isPortable ? [{ regex: '^node:', message: 'This code also runs in a browser.' }] : []),
  ];
  const dynamic = `ImportExpression[source.value=/^(\\.\\.\\x2f)+(${barred.join('|')})\\x2f/]`;
  return {
    'no-restricted-imports': ['error', { patterns }],
    'no-restricted-syntax': ['error', { selector: dynamic, message: patterns[0].message }],
  };
}

const NODE_GLOBALS = ['process', 'console', 'Buffer', 'URL', 'TextEncoder', 'TextDecoder'];

export default defineConfig(
  { ignores: ['dist/'] },
  js.configs.recommended,
  { rules: { curly: ['error', 'multi-line'], 'no-duplicate-imports': 'error' } },
  {
    files: ['kernels/**/*.ts', 'test/**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: { 'no-loss-of-precision': 'off' },
  },
  {
    files: ['**/*.cjs'],
    languageOptions: {
      sourceType: 'commonjs',
      globals: { __dirname: 'readonly', __filename: 'readonly' },
    },
  },
  {
    files: ['**/*.js', '**/*.cjs'],
    languageOptions: {
      globals: Object.fromEntries(
        [...NODE_GLOBALS, 'performance', 'setTimeout', 'setImmediate', 'Blob', 'Response'].map(
          (name) => [name, 'readonly'],
        ),
      ),
    },
  },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_' },
      ],
      // An async generator is how a stream is made, whether or not it has to wait.
      '@typescript-eslint/require-await': 'off',
      'max-lines': ['error', 300],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/cli/**'],
    rules: {
      'no-console': 'error',
      'no-restricted-properties': [
        'error',
        ...['exit', 'exitCode', 'stderr'].map((property) => ({ object: 'process', property })),
      ],
    },
  },
  ...ORDER.slice(0, -1).map((folder) => ({
    files: [`src/${folder}/**/*.ts`],
    rules: importRule(folder, PORTABLE.includes(folder)),
  })),
  { files: ['src/sdds/on-disk.ts'], rules: importRule('sdds', false) },
);
