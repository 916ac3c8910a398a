import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** Each folder of src/ may import those before it. docs/architecture.md gives the reasons. */
const ORDER = [
  'wasm',
  'quasi',
  'io',
  'text',
  'options',
  'namelist',
  'sdds',
  'beam',
  'expression',
  'formats',
  'analysis',
  'edit',
  'elegant',
  'distgen',
  'plot',
  'api',
];
const HOSTS = ['node', 'browser'];
const FRONT_ENDS = ['cli', 'viewer'];

function barring(regex, message, allowsNode = false) {
  const patterns = [
    { regex, message },
    ...(allowsNode ? [] : [{ regex: '^node:', message: 'Use the host.' }]),
  ];
  const selector = `ImportExpression[source.value=/${patterns.map((own) => own.regex.replaceAll('/', '\\x2f')).join('|')}/]`;
  return {
    'no-restricted-imports': ['error', { patterns }],
    'no-restricted-syntax': ['error', { selector, message }],
    ...(!allowsNode && { 'no-restricted-globals': ['error', 'process', 'Buffer', 'setImmediate'] }),
  };
}

const NODE_GLOBALS = ['process', 'console', 'Buffer', 'URL', 'TextEncoder', 'TextDecoder'];

export default defineConfig(
  { ignores: ['dist/'] },
  js.configs.recommended,
  { rules: { curly: ['error', 'multi-line'], 'no-duplicate-imports': 'error' } },
  {
    files: ['assembly/**/*.ts', 'test/**/*.ts'],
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
      // A file in memory stands in messages by its name.
      '@typescript-eslint/restrict-template-expressions': ['error', { allow: ['MemoryFile'] }],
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
  ...ORDER.map((folder, i) => ({
    files: [`src/${folder}/**/*.ts`],
    // Bytes and text serve each other.
    rules: barring(
      `^(\\.\\./)+(${[...ORDER.slice(folder === 'io' ? i + 2 : i + 1), ...HOSTS, ...FRONT_ENDS].join('|')})/`,
      `src/${folder} must not depend on it.`,
    ),
  })),
  {
    files: ['src/browser/**/*.ts'],
    rules: barring('^\\.\\./(node|cli)/', 'A browser has no Node.'),
  },
  ...FRONT_ENDS.map((folder) => ({
    files: [`src/${folder}/**/*.ts`],
    rules: barring(
      `^(\\.\\./)+((${ORDER.join('|')})/(?!front-end)|errors|limits)`,
      'A front end imports only the public surface and the option tables.',
      folder === 'cli',
    ),
  })),
);
