// Makes dist/viewer.html of src/viewer and the built library. The worker and the example lie in it as base64.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'rolldown';
import { licencesOf } from './licences.js';

export async function buildViewer() {
  const [page, worker] = [await bundled('main'), await bundled('worker')];
  const licences = [
    licencesOf([...page.moduleIds, ...worker.moduleIds]),
    ...['plot/LICENSES.txt', 'formats/hdf5/LICENSE.txt'].map((path) =>
      readFileSync(`dist/${path}`, 'utf8'),
    ),
  ];
  const parts = {
    style: `<style>${readFileSync('src/viewer/style.css', 'utf8')}</style>`,
    scripts: [
      '<script type="application/json" id="served">[]</script>',
      `<script type="text/plain" id="worker">${gzipSync(worker.code).toString('base64')}</script>`,
      `<script type="text/plain" id="example-file">${readFileSync('examples/linac.sdds.xz', 'base64')}</script>`,
      `<script>${page.code.replace(/<(?=\/script|!--)/gi, '\\x3c')}</script>`,
      `<!--\n${[readFileSync('LICENSE', 'utf8'), ...licences].join('\n\n').replace(/--+>?/g, '-')}\n-->`,
    ].join('\n'),
  };
  writeFileSync(
    'dist/viewer.html',
    readFileSync('src/viewer/index.html', 'utf8').replace(
      /<!-- (\w+) -->/g,
      (_, name) => parts[name],
    ),
  );
}

async function bundled(name) {
  const { output } = await build({
    input: `src/viewer/${name}.ts`,
    platform: 'browser',
    plugins: [
      {
        name: 'library',
        resolveId: (id, importer) =>
          /src[\\/]viewer/.test(importer) && id.startsWith('../')
            ? resolve('dist/viewer', id)
            : null,
      },
    ],
    // What the page does not use of the library is left out whole.
    treeshake: { moduleSideEffects: (id) => !/[\\/]dist[\\/]/.test(id) || name === 'worker' },
    transform: { define: { 'import.meta.url': '""' } },
    write: false,
    output: { format: 'iife', codeSplitting: false, minify: !process.env.PROFILE },
  });
  return output[0];
}
