// sdds-beam interp: a stand-in for sddsinterp.
import { requireFittingName } from '../../files/output-name.js';
import { withOutputs } from '../../files/output.js';
import { requireApart } from '../../files/paths.js';
import { encodeWith } from '../../sdds/encode/encode.js';
import type { ColumnDefinition } from '../../sdds/model.js';
import { withSdds } from '../../sdds/on-disk.js';
import { wholePage } from '../../sdds/whole.js';
import { interpolated } from '../../tables/interp.js';
import type { Command } from '../command.js';
import { parseInterp } from '../interp-syntax.js';

export const command: Command = {
  usage: '[IN] [OUT] -columns=X,Y[,Y...] POINTS [options]',
  files: [1, Infinity],
  options: {},
  ownSyntax: `Keywords may be in any case, and cut to a unique prefix. Without OUT, IN is replaced.

-columns=X,Y[,Y...]: X rises or falls strictly; each Y may hold wildcards
-atValues=V,...: these points
-sequence=N[,START,END]: N even points, by default across the table
-fillIn: even points, as close as the closest rows
-fileValues=FILE[,column=C][,parallelPages]: the points of each page of a file
-order=N: of the polynomial (default 1)
-belowRange= and -aboveRange=: saturate (default), value=V, skip, extrapolate or wrap; and warn or abort
-printOut[=bare][,stdout]: also print the values
-pipe[=input][,output]: use standard input, output or both`,
  examples: [
    [
      'sdds-beam interp lattice.twi fine.sdds -columns=s,beta? -sequence=5 -order=2 -printOut',
      'The beta functions at even steps',
    ],
    ['sdds-beam interp lattice.twi at.sdds -columns=s,betax -atValues=0.5,1.5', 'At two places'],
  ],

  async run(args, terminal) {
    const call = parseInterp(args.files);
    const { print, points } = call;
    requireFittingName(call.output, ['sdds'], 'a table as SDDS');
    if (points.kind === 'file') requireApart(call.output, points.path, 'the file of points');
    await withSdds(call.input, async (file) => {
      const result = await interpolated(file, call, terminal.notify);
      const { columns: definitions } = result.layout;
      const text =
        (row: number, values: Record<string, ArrayLike<unknown>>) =>
        ({ name, units }: ColumnDefinition): string =>
          print?.isBare
            ? String(values[name][row])
            : `${name} = ${String(values[name][row])}${units ? ` ${units}` : ''}`;
      await withOutputs([call.output], (output) =>
        encodeWith(output, result.layout, {}, async (encoder) => {
          for await (const page of result.pages()) {
            const { columns } = await wholePage(result, page);
            await encoder.startPage(page);
            await encoder.writeRows(columns);
            if (!print) continue;
            const lines = Array.from({ length: page.rowCount ?? 0 }, (_, row) =>
              definitions.map(text(row, columns)).join(print.isBare ? ' ' : ', '),
            );
            if (print.toStdout) await terminal.print(lines);
            else terminal.say(lines);
          }
        }),
      );
    });
  },
};
