#!/usr/bin/env bash
# test-windows.sh [FILTER...]: runs the project's tests on Node for Windows, under Wine.
# It needs a build, micromamba, and Debian's wine, wine64 and gcc-mingw-w64-x86-64-win32.
set -euo pipefail
cd "$(dirname "$0")/.."
for program in wine x86_64-w64-mingw32-gcc; do
  command -v $program >/dev/null && continue
  echo "$program is missing. Run: apt-get install wine wine64 gcc-mingw-w64-x86-64-win32" >&2
  exit 1
done

# Outside the checkout, whose config and packages the tests' projects would find above them.
home=${XDG_CACHE_HOME:-$HOME/.cache}/tutti/wine
stage=$home/stage
export WINEPREFIX=$home/prefix WINEDEBUG=-all
node=$(scripts/conda.sh node-22-windows --platform win-64 --no-deps nodejs=22)/node.exe

if [[ ! -e $WINEPREFIX/ready ]]; then
  mkdir -p "$home"
  wine winecfg -v win10 2>/dev/null
  # Rust programs, such as Rolldown, take their random numbers from a library that Wine 8 lacks.
  x86_64-w64-mingw32-gcc -shared scripts/process-prng.c -ladvapi32 \
    -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll"
  touch "$WINEPREFIX/ready"
fi

if ! cmp -s package-lock.json "$stage/node_modules/.installed"; then
  mkdir -p "$stage"
  cp package.json package-lock.json .npmrc "$stage"
  npm ci --prefix "$stage" --os=win32 --cpu=x64 --ignore-scripts --no-audit --no-fund
  cp package-lock.json "$stage/node_modules/.installed"
fi

find "$stage" -mindepth 1 -maxdepth 1 ! -name node_modules -exec rm -rf {} +
cp -a bin dist docs fixtures src tests ./*.json ./*.ts ./*.cts ./*.cjs vitest.mjs README.md "$stage"
# Wine cannot make links, so the tests' projects lie below a folder that has copies.
for name in tutti vitest; do
  rm -rf "${stage:?}/node_modules/$name"
  mkdir "$stage/node_modules/$name"
  cp -a bin dist package.json ./*.d.ts ./*.cts ./*.cjs vitest.mjs "$stage/node_modules/$name"
done
temporary=$home/temporary
rm -rf "$temporary"
mkdir "$temporary"
cp -al "$stage/node_modules" "$temporary"
for name in TEMP TMP; do wine reg add 'HKCU\Environment' /f /v $name /d "$(winepath -w "$temporary")" >/dev/null; done

TUTTI_PACKAGE=$(winepath -w "$temporary/node_modules/tutti")
WINEPATH=$(winepath -w "$(dirname "$node")")
# The registry is saved when the server ends.
wineserver --wait

# attempt FILE OUTPUT. Under Wine, Node can write to a file, but not to a pipe of Linux.
attempt() {
  local status=0
  SECONDS=0
  : >"$2"
  wine "$node" bin/tutti.js run "$1" </dev/null >"$2" 2>&1 &
  while kill -0 $! 2>/dev/null; do
    if ((SECONDS > 900)) || has_crashed "$2"; then kill -KILL $!; fi
    sleep 0.2
  done
  wait $! || status=1
  wineserver --kill || true
  return $status
}

has_crashed() { grep -q '^wineserver crashed' "$1"; }

# Wine 8's server can crash as processes end, and its clients then hang. So each test file has a server of its own, and
# is repeated after such a crash.
run_file() {
  export WINEPREFIX=$home/prefix-$slot
  [[ -e $WINEPREFIX ]] || cp -a "$home/prefix" "$WINEPREFIX"
  local output=$home/output-$slot status
  for _ in 1 2 3; do
    attempt "$1" "$output" && status=0 || status=1
    ((status == 1)) && has_crashed "$output" || break
  done
  cat "$output"
  ((status == 0)) || echo "Failed under Wine: $1"
  return $status
}

files=$(node bin/tutti.js list --filesOnly "$@")
export home node TUTTI_PACKAGE WINEPATH
export -f attempt has_crashed run_file
cd "$stage"
xargs --max-args=1 --max-procs="$(nproc)" --process-slot-var=slot bash -c 'run_file "$0"' <<<"$files"
