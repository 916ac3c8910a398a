// The API reference, from the doc comments in the built declarations.
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const ENTRIES = { 'sdds-beam': '../dist/index.d.ts', 'sdds-beam/sdds': '../dist/sdds/index.d.ts' };
/** The interfaces and classes whose members are listed too. */
const WITH_MEMBERS = ['Beam', 'Bunch', 'MemoryFile', 'SddsWriter'];

export function apiReference() {
  const paths = Object.values(ENTRIES).map((path) => fileURLToPath(new URL(path, import.meta.url)));
  const program = ts.createProgram(paths, {
    module: ts.ModuleKind.NodeNext,
    types: [],
    lib: ['lib.es2023.d.ts'],
  });
  const checker = program.getTypeChecker();

  function entry(symbol, name = symbol.name) {
    const comment = ts
      .displayPartsToString(symbol.getDocumentationComment(checker))
      .replace(/\s+/g, ' ');
    if (!comment) throw new Error(`${name} has no doc comment`);
    const parameters = symbol.valueDeclaration?.parameters?.map(
      (own) =>
        `${ts.isIdentifier(own.name) ? own.name.text : 'options'}${own.questionToken ? '?' : ''}`,
    );
    return `- \`${name}${parameters ? `(${parameters.join(', ')})` : ''}\`: ${comment}`;
  }

  const seen = new Set();
  return Object.keys(ENTRIES)
    .flatMap((module, i) => {
      const symbols = checker
        .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(paths[i])))
        .map((own) => (own.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(own) : own))
        .filter((own) => !seen.has(own) && seen.add(own));
      const members = symbols
        .filter(({ name }) => WITH_MEMBERS.includes(name))
        .map((owner) => {
          const documented = checker
            .getDeclaredTypeOfSymbol(owner)
            .getProperties()
            .filter((own) => own.getDocumentationComment(checker).length > 0);
          return `### ${owner.name}\n\n${documented.map((own) => entry(own)).join('\n')}`;
        });
      const values = symbols.filter(({ flags }) => flags & ts.SymbolFlags.Value);
      const types = symbols
        .filter((own) => !values.includes(own))
        .map(({ name }) => `\`${name === 'TablePage' ? 'HistogramPage' : name}\``);
      return [
        `## ${module}`,
        values.map((own) => entry(own)).join('\n'),
        `Types: ${types.join(', ')}.`,
        ...members,
      ];
    })
    .join('\n\n');
}
