// MAD-X's START commands, by which a beam gets into TRACK or PTC_TRACK.
import { dataError, listed, quoted } from '../../errors.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { LF, LineCursor } from '../../text/line-cursor.js';
import { encodeText } from '../../text/utf8.js';
import { parseDouble } from '../../wasm/decimal.js';
import { type BeamFormat, USUAL_CAPABILITIES } from '../format.js';
import type { RawPage } from '../raw/batch.js';
import { onePage, readReference } from '../raw/reference.js';
import { dataLines } from '../text/number-rows.js';
import { TextWriter } from '../text/writer.js';
import { beamCommand, fromMad, headerFacts, toMad } from './coordinates.js';

const NAMES = ['x', 'px', 'y', 'py', 't', 'pt'];
const [BANG, COMMA, SLASH, COLON, SEMICOLON, EQUALS] = Array.from('!,/:;=', (mark) =>
  mark.charCodeAt(0),
);
const isLetter = (byte: number): boolean =>
  byte === 95 || ((byte | 32) >= 97 && (byte | 32) <= 122);
/** A word as a number, in any case, so that none is allocated. */
const codeOf = (word: string): number =>
  encodeText(word).reduce((code, byte) => 32 * code + (byte & 31), 0);
const [CODES, COMMANDS] = [NAMES.map(codeOf), ['start', 'ptc_start'].map(codeOf)];

function startsFormat(name: string, command: string, where: string): BeamFormat {
  return {
    name,
    title: command === 'start' ? 'MAD-X TRACK' : 'MAD-X PTC_TRACK',
    extensions: command === 'start' ? ['madx'] : [],
    units: 'm, momenta relative to the reference',
    conventions: `A \`${command}\` command for each particle, with the coordinates of \`tfs\`. A comment on the first line gives the \`beam\` command that they assume.`,
    holds: {
      ...USUAL_CAPABILITIES,
      ids: false,
      weights: false,
      pages: false,
      arrivalTime: 'near 0',
    },
    evidence: 'Formulas and layout from runs of MAD-X outside our tests',
    flags: `${command === 'start' ? '' : '`--to`; '}to read a file without our first line, \`--species\` and \`--p-central\``,
    loading: `the numbers assume this beam; put the call ${where}:
<BEAM>
call, file="<OUT>";`,
    detect: ({ lines }) =>
      new RegExp(`^\\s*${command}\\s*([,;]|$)`, 'i').test(dataLines(lines)[0] ?? ''),

    async *read({ source, lines }, context) {
      const header =
        lines.map((line) => /^\s*(?:!|\/\/)\s*beam\s*,(.*);/i.exec(line)?.[1]).find(Boolean) ?? '';
      const values = new Map(
        [...header.matchAll(/(\w+)\s*:?=\s*([^,\s]+)/g)].map(([, key, value]) => [
          key.toLowerCase(),
          value,
        ]),
      );
      const { species, p, charge } = headerFacts(values, source.name, context);
      const [reference, cursor] = [
        readReference(p, species, source.name, context),
        new LineCursor(source),
      ];
      const start = cursor.mark();
      yield await Promise.resolve({
        species: [species],
        hasIds: false,
        isAboutReference: true,
        pCentral: reference.p,
        totalCharge: charge,
        async *rows(batch) {
          const scanner = new StartScanner(cursor, batch.coordinates);
          for (let [mark, hasMore] = [start, true]; hasMore;) {
            cursor.restore(mark);
            batch.reset(BATCH_ROWS);
            scanner.row = 0;
            while (!scanner.scan() && hasMore) hasMore = await cursor.more();
            if (scanner.isInCommand) {
              throw dataError(
                cursor.place,
                'the last command has no semicolon; the file is cut off',
              );
            }
            [mark, batch.count] = [cursor.mark(), scanner.row];
            fromMad(batch, reference);
            if (batch.count > 0) yield;
          }
        },
      } satisfies RawPage);
    },

    write: onePage(async (page, output, _, notify) => {
      const [{ beam, batches }, out] = [
        await toMad(page, output.name, notify),
        new TextWriter(output, '\0'),
      ];
      const leads = NAMES.map((key, i) => `${i === 0 ? command : ''}, ${key}=`);
      out.lines(`! ${beamCommand(beam)}`);
      for await (const { columns, count } of batches) {
        await out.rows(
          [...columns.flatMap((values, i) => [() => leads[i], values]), () => ';'],
          count,
        );
      }
      await out.finish();
      return { BEAM: beamCommand(beam) };
    }),
  };
}

export const madx = startsFormat('madx', 'start', 'between track and run');
export const madxPtc = startsFormat('madx-ptc', 'ptc_start', 'before ptc_track');

/** A command may span lines, and a line may hold several. */
class StartScanner {
  row = 0;
  isInCommand = false;
  /** The coordinate whose value comes next. */
  private column = -1;

  constructor(
    private readonly cursor: LineCursor,
    private readonly columns: Float64Array[],
  ) {}

  /** True once the batch is full. */
  scan(): boolean {
    const { cursor } = this;
    while (cursor.hasLine && this.row < BATCH_ROWS) {
      const byte = cursor.skipBlanks();
      if (
        byte === LF ||
        byte === BANG ||
        (byte === SLASH && cursor.bytes[cursor.at + 1] === SLASH)
      ) {
        cursor.skipLine();
      } else if (this.column >= 0) this.scanValue(byte);
      else if (isLetter(byte)) this.scanWord();
      else if (byte === COMMA || byte === SEMICOLON) {
        cursor.at++;
        if (byte === SEMICOLON && this.isInCommand) this.row++;
        this.isInCommand &&= byte === COMMA;
      } else throw this.refusal('is not part of a plain number');
    }
    return this.row === BATCH_ROWS;
  }

  private scanWord(): void {
    const { cursor } = this;
    let { at } = cursor;
    let code = 0;
    while (isLetter(cursor.bytes[at])) code = 32 * code + (cursor.bytes[at++] & 31);
    if (this.isInCommand) this.column = CODES.indexOf(code);
    if (this.isInCommand ? this.column < 0 : !COMMANDS.includes(code)) {
      throw this.refusal(this.isInCommand ? `is none of ${listed(NAMES)}` : 'is no start command');
    }
    this.isInCommand = true;
    cursor.at = at;
  }

  private scanValue(byte: number): void {
    const { cursor } = this;
    if (byte === EQUALS || byte === COLON) return void cursor.at++;
    const end = parseDouble(cursor.bytes, cursor.at, this.columns[this.column], this.row, 46);
    if (end <= cursor.at || isLetter(cursor.bytes[end])) {
      throw this.refusal('is not a plain number');
    }
    cursor.at = end;
    this.column = -1;
  }

  private refusal(cause: string): Error {
    return dataError(this.cursor.place, `${quoted(this.cursor.word())} ${cause}`);
  }
}
