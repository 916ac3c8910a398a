// sdds-beam interp: a stand-in for sddsinterp.
import { interpolate } from '../../index.js';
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
    const { input, options, print } = parseInterp(args.files);
    await interpolate(input, {
      ...options,
      notify: terminal.notify,
      async onPage({ columns }, units) {
        if (!print) return;
        const lines = Array.from(Object.values(columns)[0], (_, row) =>
          Object.entries(columns)
            .map(([name, values]) =>
              print.isBare
                ? String(values[row])
                : `${name} = ${values[row]} ${units[name] ?? ''}`.trimEnd(),
            )
            .join(print.isBare ? ' ' : ', '),
        );
        await (print.toStdout ? terminal.print(lines) : terminal.say(lines));
      },
    });
  },
};
