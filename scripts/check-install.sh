#!/usr/bin/env bash
# Installs the package outside the checkout in each way that users do, and uses it as they would.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
most_megabytes=50

main_job() {
  "$@" run "$root/examples/gun.ele" -o out.sdds.xz --quiet
  "$@" convert out.sdds.xz out.h5 --quiet
  "$@" convert out.h5 out.sdds.lzma --quiet
  "$@" plot out.h5 -o out.png
  [ "$("$@" stats out.sdds.xz out.sdds.lzma out.h5 --jobs 2 --format csv --columns Particles | grep -cx 16000)" = 3 ]
}

# install COMMAND...: in a project of its own
install() {
  cd "$(mktemp -d "$scratch/project-XXXX")"
  echo '{ "type": "module", "private": true }' >package.json
  "$@" >install.log 2>&1 || { cat install.log && exit 1; }
  main_job node_modules/.bin/sdds-beam
  echo "ran after: ${*##*/}"
}

tarball=$scratch/$(cd "$root" && npm pack --silent --pack-destination "$scratch" | tail -n 1)
install "$root/node_modules/.bin/pnpm" add "$tarball"
install npm install --ignore-scripts "$tarball"
install npm install "git+file://$root"
install npm install --omit=dev "$tarball"

megabytes=$(du -sk node_modules | awk '{ printf "%d", $1 * 1024 / 1e6 + 1 }')
echo "installed size: $megabytes MB"
[ "$megabytes" -le "$most_megabytes" ]

cp "$root/test/api/typed-use.ts" use.ts
cp out.sdds.xz b.sdds.xz
"$root/node_modules/.bin/tsc" --strict --exactOptionalPropertyTypes --module nodenext --target es2022 use.ts
node use.js
echo "the library compiles and runs"

node_modules/.bin/sdds-beam view out.h5 --no-open >address 2>/dev/null &
until [ -s address ]; do kill -0 $! && sleep 0.1; done
node -e "fetch(process.argv[1]).then((answer) => answer.text()).then((page) => process.exit(Number(!page.includes('[\"out.h5\"]'))))" "$(cat address)" || { kill $! && exit 1; }
kill $!
PYTHONPATH=node_modules/sdds-beam/python /usr/bin/python3 -c 'import sdds_beam; assert len(sdds_beam.read("out.h5")) == 16000'
echo "the viewer is served, and Python reads a beam"

for binary in node_modules/lzma-native/prebuilds/*/*.node; do echo broken >"$binary"; done
! node -e "require('lzma-native')" 2>/dev/null || { echo "lzma-native still loads" && exit 1; }
node_modules/.bin/sdds-beam info b.sdds.xz | grep -q '16000 rows'
main_job node_modules/.bin/sdds-beam
echo "ran with the binary of lzma-native broken"

cd "$(mktemp -d "$scratch/standalone XXXX")"
tar -xzf "$("$root/scripts/standalone.sh" "$scratch")"
ln -s sdds-beam-*/bin/sdds-beam link
main_job env -i PATH= "$PWD"/sdds-beam-*/bin/sdds-beam
env -i PATH= ./link --version >/dev/null
echo "the standalone tarball ran with an empty PATH"
