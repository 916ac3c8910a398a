import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** The folders of src/ that each one may import. docs/architecture.md gives the reasons. */
const MAY_IMPORT = {
  io: [],
  quasi: [],
  text: ['io'],
  files: ['io'],
  namelist: ['text'],
  sdds: ['io', 'text', 'namelist', 'files'],
  beam: ['io', 'text', 'namelist', 'quasi', 'sdds'],
  analysis: ['io', 'text', 'namelist', 'sdds', 'beam'],
  formats: ['io', 'text', 'files', 'sdds', 'beam'],
  report: ['text', 'beam', 'analysis'],
  job: [
    'io',
    'text',
    'files',
    'namelist',
    'quasi',
    'sdds',
    'beam',
    'analysis',
    'formats',
    'report',
  ],
};
const PORTABLE = ['io', 'quasi', 'text', 'namelist', 'sdds', 'beam', 'analysis'];

function importRule(folder, isPortable) {
  const allowed = MAY_IMPORT[folder].filter((other) => !isPortable || other !== 'files');
  const barred = [...Object.keys(MAY_IMPORT), 'cli'].filter(
    (other) => other !== folder && !allowed.includes(other),
  );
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
    files: ['**/*.js'],
    languageOptions: {
      globals: Object.fromEntries(
        [...NODE_GLOBALS, 'performance', 'setTimeout'].map((name) => [name, 'readonly']),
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
  ...Object.keys(MAY_IMPORT).map((folder) => ({
    files: [`src/${folder}/**/*.ts`],
    rules: importRule(folder, PORTABLE.includes(folder)),
  })),
  { files: ['src/sdds/on-disk.ts'], rules: importRule('sdds', false) },
);
