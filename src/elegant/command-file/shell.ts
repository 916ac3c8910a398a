// The {commands} in a command file's values.
import { option, quoted, SddsBeamError, usageError } from '../../errors.js';
import { host } from '../../io/host.js';
import { evaluateRpn } from '../rpn.js';

/** Replaces each `{command}` by the first line that it prints. `{rpnl ...}` needs no shell. */
export async function substituteCommands(text: string, isAllowed: boolean): Promise<string> {
  let result = '';
  let [depth, start] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '{' && depth++ === 0) start = at + 1;
    else if (text[at] === '}' && depth > 0) {
      if (--depth === 0) result += await outputOf(text.slice(start, at), isAllowed);
    } else if (depth === 0) result += text[at];
  }
  if (depth > 0) throw usageError(`a { is never closed in ${quoted(text)}`);
  return result;
}

async function outputOf(command: string, isAllowed: boolean): Promise<string> {
  const words = /^\s*rpnl\s+([^|;&<>`$]*)$/.exec(command)?.[1];
  if (words !== undefined) {
    // The shell would have taken off the quotes that protect a *.
    const plain = await substituteCommands(words.replace(/["'\\]/g, ''), isAllowed);
    try {
      const { value } = await evaluateRpn(plain, () => Promise.resolve(undefined));
      if (value !== undefined) return String(value);
    } catch (error) {
      // The user's own rpnl may know more words.
      if (!isAllowed) throw error;
    }
  }
  if (!isAllowed) {
    throw new SddsBeamError(
      'shell',
      `the shell command ${quoted(command)} is run only under ${option('allowShell')}`,
    );
  }
  return host.runShell(command);
}
