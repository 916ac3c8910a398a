// Fills the tables of docs/ from the tables in the code: npm run docs, after a build.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { OPTIONAL_COLUMNS } from '../dist/analysis/measures.js';
import { IDENTITY_COLUMNS, SLICE_COLUMNS, STATISTICS } from '../dist/beam/statistics.js';
import { COMMANDS } from '../dist/cli/registry.js';
import { FORMATS } from '../dist/formats/index.js';
import { LIMITS } from '../dist/limits.js';
import { RPN_LOAD_FIELDS } from '../dist/elegant/command-file/rpn-load.js';
import { UNAPPLIED } from '../dist/elegant/command-file/unapplied.js';
import { BUNCHED_BEAM_FIELDS } from '../dist/elegant/bunched-beam/fields.js';
import { MOMENT_FIELDS } from '../dist/elegant/bunched-beam/moment-fields.js';
import { SDDS_BEAM_FIELDS } from '../dist/elegant/sdds-beam/fields.js';
import { plainUnit } from '../dist/text/display-units.js';

import { flagsOf } from '../dist/cli/flags.js';
import { INPUT_OPTIONS, WRITE_OPTIONS } from '../dist/api/front-end.js';
import { apiReference } from './api-reference.js';

const DOCS = fileURLToPath(new URL('../docs', import.meta.url));
const code = (text) => `\`${text}\``;
const prose = (text) => text.replace(/[*<]/g, '\\$&');

function table(head, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}

function fieldTable(fields) {
  const rows = Object.entries(fields).map(
    ([name, { default: value, length, unit = '', choices, help }]) => [
      code(length ? `${name}[${length}]` : name),
      String(typeof value === 'boolean' ? Number(value) : (value ?? '')).replace('*', '\\*'),
      Array.isArray(unit) ? unit.map((part) => part || '1').join(', ') : plainUnit(unit),
      prose(help) + (choices ? `: ${choices.map(code).join(', ')}` : ''),
    ],
  );
  return table(['Field', 'Default', 'Unit', 'Meaning'], rows);
}

function optionTable(flags) {
  const rows = flags.map(
    ([
      name,
      {
        key,
        value,
        help,
        option: { alias, type, choices },
      },
    ]) => [
      code(
        [
          alias && `${alias.length > 1 ? '--' : '-'}${alias},`,
          `--${name}`,
          type === 'choice' ? choices.join('|') : value,
        ]
          .filter(Boolean)
          .join(' '),
      ),
      key === 'json' ? '' : code(key),
      prose(help),
    ],
  );
  return table(['Flag', 'In the library', 'Meaning'], rows);
}

/** The flags of a namelist's fields are left to its own page, and the shared ones are listed once. */
async function commandReference() {
  const fields = { prepare: SDDS_BEAM_FIELDS, generate: BUNCHED_BEAM_FIELDS };
  const sections = [];
  for (const [name, entry] of COMMANDS) {
    const { usage, options, ownSyntax, examples } = (await entry.load()).command;
    const flags = [...flagsOf(options)].filter(
      ([, { key, heading, option }]) =>
        heading !== 'General' && !option.isHidden && fields[name]?.[key] !== option,
    );
    const isIn =
      (shared) =>
      ([, { key, option }]) =>
        shared[key] === option;
    const shared = Object.entries({ input: INPUT_OPTIONS, output: WRITE_OPTIONS }).flatMap(
      ([kind, own]) => {
        const names = flags.filter(isIn(own)).map(([flag]) => code(`--${flag}`));
        return names.length > 0
          ? `[Options of the ${kind}](#options-of-the-${kind}): ${names.join(', ')}.`
          : [];
      },
    );
    sections.push(
      `## ${name}`,
      code(`sdds-beam ${name} ${usage}`),
      `${entry.summary}.${entry.operation ? ` In the library it is ${code(entry.operation)}.` : ''}${fields[name] ? ' The fields are in the [namelist reference](command-files.md).' : ''}`,
      ownSyntax
        ? `\`\`\`text\n${ownSyntax}\n\`\`\``
        : optionTable(
            flags.filter((flag) => !isIn(INPUT_OPTIONS)(flag) && !isIn(WRITE_OPTIONS)(flag)),
          ),
      ...shared,
      // The tests run blocks marked sh, and view would not end.
      `\`\`\`${name === 'view' ? 'console' : 'sh'}\n${examples.map(([line, purpose]) => `# ${purpose}\n${line}`).join('\n')}\n\`\`\``,
    );
  }
  return sections.join('\n\n');
}

const sharedOptions = (options) =>
  optionTable([...flagsOf({ options })].filter(([name]) => name !== 'quiet'));

function formatTable() {
  const names = {
    ids: 'IDs',
    weights: 'weights',
    charge: 'charge',
    species: 'species',
    pages: 'several pages',
    arrivalTime: 'mean t',
    extras: 'further columns',
    bunches: 'bunch slots',
  };
  const kept = (holds) =>
    Object.keys(names)
      .filter((key) => holds[key])
      .map((key) => (holds[key] === true ? names[key] : `${names[key]} ${holds[key]}`))
      .join(', ');
  const rows = FORMATS.map(
    ({ name, title, extensions, holds, write, isOnlyWritten, flags = '', evidence }) => [
      `${title}: ${[code(name), ...extensions.map((extension) => `.${extension}`)].join(', ')}`,
      isOnlyWritten ? 'write' : write ? 'read, write' : 'read',
      kept(holds),
      flags,
      evidence,
    ],
  );
  return table(
    ['Code, name, extensions', 'We', 'Kept', 'Needs', 'How we know'],
    [
      [
        'elegant: `sdds`, any other',
        'read, write',
        'All but weights',
        '',
        'Run in elegant and the SDDS Toolkit',
      ],
      ...rows,
    ],
  );
}

/** The lines to load a file are those of the note that its writer gives. */
function formatSections() {
  return FORMATS.map(({ title, units, conventions, loading }) => {
    const [sentence = '', ...lines] = (loading ?? '')
      .replace(/<(?:OTHER_)?(\w+)>/g, '$1')
      .split('\n');
    return [
      `### ${title}`,
      `Units: ${prose(units)}. ${conventions}`,
      sentence &&
        prose(`${sentence[0].toUpperCase()}${sentence.slice(1)}${lines.length > 0 ? '' : '.'}`),
      lines.length > 0 && ['```text', ...lines, '```'].join('\n'),
    ]
      .filter(Boolean)
      .join('\n\n');
  }).join('\n\n');
}

function limitTable() {
  const meanings = {
    headerBytes: 'An SDDS header, with its includes',
    commandFileBytes: 'A command file, with its includes',
    latticeBytes: 'A lattice file',
    interpolationOrder: 'The order of `interp`',
    spectrumPoints: 'Points of a spectrum',
    plotBins: 'Bins along an axis of a plot, or its slices',
    viewedBytes: 'A page in the viewer, at 8 bytes for each value',
    expressionLength: 'Characters of an expression',
    fillBunches: 'Bunches of a fill pattern',
    ocelotParticles: 'Particles of an Ocelot file',
    gdfParticles: 'Particles of a GDF page',
    species: 'Species of a page',
    titleLines: 'Title lines above the header of a table',
    distgenBytes: 'A distgen file',
    yamlAliases: 'Uses of YAML aliases, with those within them',
    imagePixels: 'Pixels of a PNG laser image',
    headerEntries:
      'Keys read from a TFS header or an Xsuite file, and columns of a PyORBIT attribute',
    haltonDimensions: 'Dimensions of `halton`',
    haltonRadix: 'A Halton radix',
    threads: 'Threads',
    shellOutputBytes: 'The output of a shell command',
    includeDepth: 'Levels of includes',
    includedFiles: 'Included files',
    lineBytes: 'A line of text',
    stringBytes: 'A string in a binary file',
    arrayDimensions: 'Dimensions of an SDDS array',
    heldValues:
      'Values of an array or of a column that is held whole; particles of a generated bunch',
    particlesPerStep: 'Particles in one prepared step, or in one HDF5 page',
    steps: 'Steps',
    scanPoints: 'Runs in a scan',
    bins: 'Histogram bins on a page',
    slices: 'Slices',
    interpolatedPoints: 'Interpolated points on a page',
    expansionRatio:
      'The factor by which compressed input may expand, unless `--max-expansion` gives another',
    freeExpansionBytes: 'The size up to which it may expand by any factor',
    decompressorBytes: 'Memory that an xz or lzma file may demand',
  };
  const shown = (key, value) =>
    key.endsWith('Bytes') ? `${value / 2 ** 20} MiB` : value.toLocaleString('en');
  return table(
    ['What', 'At most'],
    Object.entries(LIMITS).map(([key, value]) => [meanings[key], shown(key, value)]),
  );
}

const columnTable = (columns) =>
  table(
    ['Column', 'Unit', 'Definition'],
    columns.map(({ name, units, description }) => [
      code(name),
      plainUnit(units),
      prose(description),
    ]),
  );

const PARTS = {
  commands: await commandReference(),
  sdds_beam: fieldTable(SDDS_BEAM_FIELDS),
  bunched_beam: fieldTable(BUNCHED_BEAM_FIELDS),
  rpn_load: fieldTable(RPN_LOAD_FIELDS),
  statistics: columnTable([...IDENTITY_COLUMNS, ...STATISTICS]),
  slices: columnTable([...SLICE_COLUMNS, ...Object.values(OPTIONAL_COLUMNS).flat()]),
  bunched_beam_moments: fieldTable(MOMENT_FIELDS),
  input_options: sharedOptions(INPUT_OPTIONS),
  output_options: sharedOptions(WRITE_OPTIONS),
  api: apiReference(),
  unapplied: table(
    ['Block', 'Field', 'With it, elegant'],
    UNAPPLIED.map(([block, field, effect]) => [
      code(`&${block}`),
      field ? code(field) : '',
      effect,
    ]),
  ),
  formats: formatTable(),
  codes: formatSections(),
  limits: limitTable(),
};

for (const name of readdirSync(DOCS).filter((entry) => entry.endsWith('.md'))) {
  const filepath = join(DOCS, name);
  const old = readFileSync(filepath, 'utf8');
  const filled = old.replace(
    /(<!-- generated: (\w+) -->)[^]*?(<!-- end -->)/g,
    (_, start, part, end) => `${start}\n\n${PARTS[part]}\n\n${end}`,
  );
  const fresh = await format(filled, { ...(await resolveConfig(filepath)), filepath });
  if (fresh === old) continue;
  if (process.argv.includes('--check')) {
    throw new Error(`docs/${name} is out of date; run npm run docs`);
  }
  writeFileSync(filepath, fresh);
}
