// The licences of the packages that went into a bundle.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';

export function licencesOf(moduleIds) {
  const folders = new Set(
    moduleIds.flatMap(
      (id) => /^[^\0]*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? [],
    ),
  );
  const texts = [...folders].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    const { license, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    return `${basename(folder)}\n\n${file ? readFileSync(join(folder, file), 'utf8') : `${license}, by ${author?.name ?? author}`}`;
  });
  return texts.join('\n\n');
}
