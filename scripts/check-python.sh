#!/usr/bin/env bash
# Checks all Python, and tests the wheel in an environment that has no Node. The tools come from conda-forge.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
tools=${SDDS_BEAM_PYTHON:-$HOME/.cache/sdds-beam-python}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

if [ ! -x "$tools/bin/pytest" ]; then
  micromamba create -y -q -p "$tools" --override-channels -c conda-forge \
    python=3.12 numpy pip pytest ruff mypy openpmd-beamphysics >/dev/null
fi
cd "$root"
"$tools/bin/ruff" check .
"$tools/bin/ruff" format --check .
(cd python && "$tools/bin/mypy" sdds_beam)

wheel=$(npm run -s wheel -- "$scratch")
cd "$scratch"
"$tools/bin/python" -m venv --system-site-packages environment
environment/bin/python -m pip install --quiet --no-index "$wheel"
env -i HOME="$scratch" PATH="$scratch/environment/bin" REQUIRE_TOOLS=1 \
  python -m pytest --quiet -p no:cacheprovider --import-mode=importlib "$root/python/tests"
