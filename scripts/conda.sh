#!/usr/bin/env bash
# conda.sh NAME PACKAGE...: prints the folder of those packages of conda-forge, which it installs the first time.
set -euo pipefail
folder=${XDG_CACHE_HOME:-$HOME/.cache}/tutti/$1
if [[ ! -e $folder/.installed ]]; then
  command -v micromamba >/dev/null || { echo "micromamba is needed to install: ${*:2}" >&2; exit 1; }
  micromamba create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge "${@:2}" >&2
  touch "$folder/.installed"
fi
echo "$folder"
