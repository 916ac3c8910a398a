#!/usr/bin/env bash
# Installs the package outside the checkout, from a tarball and from git, and uses it as a user would.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

(cd "$root" && npm pack --silent --pack-destination "$scratch" >/dev/null)
for source in "$scratch"/sdds-beam-*.tgz "git+file://$root"; do
  cd "$(mktemp -d "$scratch/project-XXXX")"
  echo '{ "type": "module", "private": true }' >package.json
  npm install --silent --no-audit --no-fund "$source"
  cp -r node_modules/sdds-beam/examples .
  export PATH="$PWD/node_modules/.bin:$PATH"
  sdds-beam run examples/gun.ele -o gun.sdds.xz --quiet
  sdds-beam convert gun.sdds.xz gun.h5 --quiet
  sdds-beam plot gun.h5 -o gun.png
  sdds-beam stats gun.sdds.xz gun.h5 --jobs 2 --format csv --columns Particles | grep -cx 16000 | grep -qx 2

  cat >use.ts <<'TS'
import { prepareBeam } from 'sdds-beam';
import { readSdds } from 'sdds-beam/sdds';

const [{ columns }] = await prepareBeam({ input: 'gun.h5', sample_interval: 2 }).collect();
const x: Float64Array = columns.x;
const { pages } = await readSdds('gun.sdds.xz');
if (2 * x.length !== pages[0].columns.x.length) throw new Error('the counts differ');
// @ts-expect-error A misspelt field must not compile.
prepareBeam({ sample_intervall: 2 });
TS
  "$root/node_modules/.bin/tsc" --strict --module nodenext --target es2022 use.ts
  node use.js
  echo "installed and ran from $source"
done
