// sdds-beam info: what files hold.
import { counted, listed, SddsBeamError } from '../../errors.js';
import { requireFittingName } from '../../files/output-name.js';
import { writeWhole } from '../../files/output.js';
import { requireApart } from '../../files/paths.js';
import { extensionOf } from '../../io/compression-kind.js';
import { describeFile, type FileInfo } from '../../library/info.js';
import type { ParameterDefinition } from '../../sdds/model.js';
import { withUnit } from '../../text/display-units.js';
import type { Command } from '../command.js';
import { FILE_OPTIONS, INPUT_OPTIONS, inputOptions, outputOption } from '../shared-options.js';
import { aligned } from '../terminal.js';

export const command: Command = {
  usage: 'IN... [options]',
  files: [1, Infinity],
  options: {
    ...outputOption('Text, or .json; without it, the text is printed'),
    json: { help: 'Print a JSON list, with one entry for each file' },
    'header-only': { help: 'Read no page of an SDDS file' },
    ...Object.fromEntries(Object.entries(FILE_OPTIONS).filter(([name]) => name !== 'pages')),
    'p-central': INPUT_OPTIONS['p-central'],
  },
  examples: [
    ['sdds-beam info linac.sdds.xz lattice.twi', 'The status is 1 if a file is not whole'],
    ['sdds-beam info linac.sdds.xz --json --header-only', 'The definitions, for a script'],
  ],

  async run(args, terminal) {
    const output = args.text('output') ?? '-';
    const [asJson, headerOnly] = [
      args.flag('json') ?? extensionOf(output) === 'json',
      args.flag('header-only'),
    ];
    requireFittingName(output, ['json'], 'text or JSON');
    for (const path of args.files) requireApart(output, path);
    const infos: FileInfo[] = [];
    const failures: string[] = [];
    for (const path of args.files) {
      try {
        infos.push(await describeFile(path, { ...inputOptions(args, terminal), headerOnly }));
      } catch (error) {
        if (!(error instanceof SddsBeamError) || error.code === 'usage') throw error;
        failures.push(error.message);
      }
    }
    if (asJson) await writeWhole(output, `${JSON.stringify(infos, undefined, 2)}\n`);
    else {
      await terminal.print(
        infos.flatMap((info, i) => [...(i > 0 ? [''] : []), ...linesOf(info, headerOnly)]),
        output,
      );
    }
    return [...failures, ...infos.flatMap(({ problem }) => problem ?? [])];
  },
};

function linesOf(info: FileInfo, headerOnly = false): string[] {
  const { encoding, rows, description } = info;
  const layout =
    encoding?.mode === 'binary'
      ? `binary, ${encoding.endianness}-endian, ${encoding.majorOrder}-major`
      : 'ASCII';
  const total = rows.reduce((sum, count) => sum + count, 0);
  const facts = [
    ['file', info.file],
    ['format', encoding ? `SDDS${info.version}, ${layout}` : info.format],
    ['compression', info.compression ?? ''],
    ['description', [description?.text, description?.contents].filter(Boolean).join('; ')],
    ['species', [...new Set(info.species)].join(', ')],
    [
      'charge',
      info.charge
        ? listed(
            info.charge.map((charge) => withUnit(charge, 'C')),
            8,
          )
        : '',
    ],
    [
      'content',
      headerOnly
        ? ''
        : `${counted(rows.length, 'page')}, ${counted(total, 'row')}${rows.length > 1 ? ` (${listed(rows.map(String), 8)})` : ''}`,
    ],
    ['whole', headerOnly ? '' : info.whole ? 'yes' : 'no'],
    [
      'associates',
      (info.associates ?? []).map(({ filename, name }) => filename ?? name).join(', '),
    ],
  ];
  const definitions = (['parameters', 'arrays', 'columns'] as const).flatMap((kind) => {
    const items: ParameterDefinition[] = info[kind] ?? [];
    const lines = items.map(({ name, type, units = '', description: text = '', fixedValue }) => [
      '',
      name,
      type,
      units,
      fixedValue === undefined ? text : `= ${fixedValue}  ${text}`,
    ]);
    return items.length > 0 ? [`${kind}:`, ...aligned(lines)] : [];
  });
  return [...aligned(facts.filter(([, value]) => value !== '')), ...definitions];
}
