#!/usr/bin/env bash
# Builds a tarball for this platform that holds Node and the tool: scripts/standalone.sh [FOLDER]
# Run it after npm ci. It prints the tarball's path.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
destination=$(cd "${1:-.}" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$root"

name=$(node -p "'sdds-beam-' + require('./package.json').version + '-' + process.platform + '-' + process.arch")
home=$scratch/$name
mkdir -p "$home/bin" "$home/runtime"
tar -xzf "$scratch/$(npm pack --silent --pack-destination "$scratch" | tail -n 1)" -C "$home" --strip-components 1
cp package-lock.json "$home"
(cd "$home" && npm ci --omit=dev --ignore-scripts --silent --no-audit --no-fund && rm package-lock.json)

node=$(node -p 'fs.realpathSync(process.execPath)')
cp "$node" "$home/runtime/node"
for licence in "$(dirname "$node")"/../{LICENSE,share/doc/node/LICENSE,share/doc/nodejs/LICENSE,share/doc/nodejs/copyright}; do
  if [ -f "$licence" ]; then cp "$licence" "$home/runtime/LICENSE" && break; fi
done
if command -v ldd >/dev/null && ldd "$node" 2>/dev/null | grep -q libnode; then
  echo "$node needs its distribution's libraries; run this with a Node from nodejs.org" >&2
  exit 1
fi

cat >"$home/bin/sdds-beam" <<'LAUNCHER'
#!/bin/sh
# Needs nothing on the PATH. A symbolic link to this file works too.
self=$0
while [ -L "$self" ]; do
  target=$(command -p readlink "$self")
  case $target in /*) self=$target ;; *) self=${self%/*}/$target ;; esac
done
case $self in */*) home=${self%/*}/.. ;; *) home=.. ;; esac
exec "$home/runtime/node" "$home/dist/bin/sdds-beam.js" "$@"
LAUNCHER
chmod +x "$home/bin/sdds-beam"

tar -czf "$destination/$name.tar.gz" -C "$scratch" "$name"
echo "$destination/$name.tar.gz"
