// The wildcards of the SDDS Toolkit.
/** A test for a pattern with `*`, `?` and `[a-z]` (`[^a-z]` excludes). `\` takes the next as it is. */
export function wildcard(pattern: string): (text: string) => boolean {
  const parts = pattern.match(/\\.|\[[!^]?[^\]]+\]|./gsu) ?? [];
  const tests = parts.map((part) => (part === '*' ? undefined : characterTest(part)));
  return (text) => {
    if (text === pattern) return true;
    const characters = [...text];
    let [next, star, resume] = [0, -1, 0];
    for (let at = 0; at < characters.length;) {
      if (next < tests.length && !tests[next]) [star, resume] = [next++, at];
      else if (tests[next]?.(characters[at])) [next, at] = [next + 1, at + 1];
      else if (star >= 0) [next, at] = [star + 1, ++resume];
      else return false;
    }
    return tests.slice(next).every((test) => !test);
  };
}

function characterTest(part: string): (character: string) => boolean {
  if (part === '?') return () => true;
  const set = /^\[([!^]?)(.+)\]$/su.exec(part);
  if (!set) return (character) => character === part.replace(/^\\(?=.)/su, '');
  const ranges = [...set[2].matchAll(/(.)(?:-(.))?/gsu)];
  return (character) =>
    ranges.some(([, from, to = from]) => character >= from && character <= to) !== (set[1] !== '');
}
