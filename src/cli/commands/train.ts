// sdds-beam train: copies of a bunch in a fill pattern.
import { INPUT_OPTIONS, TRAIN_OPTIONS, usageError } from '../../api/front-end.js';
import { readBeam } from '../../index.js';
import type { Command } from '../command.js';
import { beamOutput, CARRIES_COLUMNS, writeAndSummarize } from '../results.js';

export const command: Command = {
  usage: 'IN -o OUT --frequency F --fill PATTERN [options]',
  files: [1, 1],
  options: {
    Train: TRAIN_OPTIONS,
    Output: beamOutput('The train'),
    Input: { ...INPUT_OPTIONS, ...CARRIES_COLUMNS },
  },
  examples: [
    [
      "sdds-beam train linac.sdds.xz -o train.sdds --frequency 1.3GHz --fill '8*2'",
      'Eight bunches, in every second bucket',
    ],
    [
      "sdds-beam train linac.sdds.xz -o train.sdds --frequency 352MHz --fill '4*1,1*10*0,2*1*0.5'",
      'Four bunches, a gap, and two of half the charge',
    ],
  ],

  async run(args, terminal) {
    const [train, from, to] = [args.of(TRAIN_OPTIONS), args.text('from'), args.text('to')];
    if ([from, to].some((format) => format?.toLowerCase() === 'impact-z')) {
      throw usageError(
        "--frequency is the train's own, so impact-z cannot have it; use convert before or after",
      );
    }
    // TraceWin's frequency is the bunch rate, so the train's serves.
    const isTraceWin = to ? to.toLowerCase() === 'tracewin' : /\.dst$/i.test(args.output());
    if (!isTraceWin) args.forget('frequency');
    await writeAndSummarize(
      readBeam(args.files[0], args.of(INPUT_OPTIONS)).train(train),
      args,
      terminal,
    );
  },
};
