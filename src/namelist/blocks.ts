// Finds the namelist blocks in a text.
import { dataError } from '../errors.js';

/** One `&name ... &end`, with its comments taken out and its line breaks kept. */
export interface Block {
  name: string;
  body: string;
  file: string;
  line: number;
  /** The text that stands before it on its line. */
  lead?: string | undefined;
}

export function placeOf(block: Pick<Block, 'file' | 'line'>): string {
  return `${block.file}, line ${block.line}`;
}

/**
 * Finds blocks in text that is fed line by line. Bodies are not parsed here, so odd syntax in a
 * block that nobody uses does no harm.
 */
export class BlockScanner {
  private open: Block | undefined;
  private inQuotes = false;
  private line = 0;

  /** With `allowsLead`, a block may follow `#`, or other text and a blank, as in a command file. */
  constructor(
    private readonly file: string,
    private readonly allowsLead = false,
  ) {}

  get insideBlock(): boolean {
    return this.open !== undefined;
  }

  /** Yields the blocks that end on this line. */
  *feed(text: string): Generator<Block> {
    this.line++;
    let at = 0;
    for (;;) {
      if (!this.open) {
        const rest = text.slice(at);
        const start =
          /^()[\s,]*&([A-Za-z_]\w*)/.exec(rest) ??
          (this.allowsLead && /^([^!]*?[\s#])&(?!end\b)([A-Za-z_]\w*)/.exec(rest));
        if (!start || start[2].toLowerCase() === 'end') return;
        this.open = {
          name: start[2],
          body: '',
          file: this.file,
          line: this.line,
          lead: start[1].trim() || undefined,
        };
        at += start[0].length;
      }
      const block = this.open;
      const stop = this.scanBody(block, text, at);
      block.body += text.slice(at, stop);
      if (text[stop] !== '&') {
        block.body += '\n';
        this.inQuotes &&= !block.lead;
        return;
      }
      this.open = undefined;
      if (!/^&end\b/i.test(text.slice(stop))) {
        // It had no &end, so it was prose.
        at = block.line < this.line ? 0 : stop;
        continue;
      }
      at = stop + '&end'.length;
      yield block;
    }
  }

  finish(): void {
    if (!this.open || this.open.lead) return;
    const cause = this.inQuotes ? 'a quotation mark that is never closed' : 'no &end';
    throw dataError(placeOf(this.open), `&${this.open.name} has ${cause}`);
  }

  /** The position of the comment, `&end` or line end that stops the body on this line. */
  private scanBody(block: Block, text: string, start: number): number {
    for (let at = start; at < text.length; at++) {
      const character = text[at];
      if (character === '\\') at++;
      else if (character === '"') this.inQuotes = !this.inQuotes;
      else if (this.inQuotes) continue;
      else if (character === '!') return at;
      else if (character === '&') {
        if (/^&end\b/i.test(text.slice(at, at + 5))) return at;
        if (
          /[A-Za-z_]/.test(text[at + 1] ?? '') &&
          (at === 0 || /\s/.test(text[at - 1]) || block.lead)
        ) {
          if (block.lead) return at;
          throw dataError(
            placeOf(block),
            `&${block.name} has no &end before the block on line ${this.line}`,
          );
        }
      }
    }
    return text.length;
  }
}
