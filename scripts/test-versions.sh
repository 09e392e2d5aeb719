#!/usr/bin/env bash
# Runs the parts of the tests that lean on Node, Vite or a DOM library, on other versions of those. It needs micromamba.
# The arguments choose among the runs below, and by default all take place.
set -euo pipefail
cd "$(dirname "$0")/.."

# on NODE FILTER...
on() {
  local folder
  folder=$(scripts/conda.sh "node-$1" "nodejs=$1")
  PATH=$folder/bin:$PATH node bin/tutti.js run "${@:2}"
}

# with 'PACKAGE...' FILTER...
with() {
  local folder=${XDG_CACHE_HOME:-$HOME/.cache}/tutti/packages-${1// /+}
  mkdir -p "$folder"
  # shellcheck disable=SC2086
  npm install --prefix "$folder" --ignore-scripts --no-audit --no-fund --loglevel=error $1
  TUTTI_TEST_PACKAGES=$folder on 24 "${@:2}"
}

runs=("$@")
(($#)) || runs=(node-20 node-22 node-26 vite-6 vite-7 oldest-dom newest-dom)
for run in "${runs[@]}"; do
  echo "== $run"
  case $run in
    node-*) on "${run#node-}" tests/worker/{isolation,reach,fetch,require,packages} tests/evaluator/{compile-module,graphs,packages/semantics} tests/system/v8-tuning ;;
    # Only Vite 8 has Rolldown.
    vite-*) with "vite@${run#vite-}" tests/modules/{transforms,sources,stale-transforms} -t '^(?!.*Rolldown)' ;;
    oldest-dom) with 'jsdom@22.1.0 happy-dom@17.6.3' tests/worker/environments ;;
    newest-dom) with 'jsdom@31.3.0 happy-dom@21.0.4' tests/worker/environments ;;
    *)
      echo "There is no run named $run." >&2
      exit 1
      ;;
  esac
done
