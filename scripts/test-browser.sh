#!/usr/bin/env bash
# test-browser.sh firefox|webkit [FILTER...]: runs the tests of Browser Mode in that browser, through WebdriverIO.
# Firefox needs micromamba, and WebKit Debian's webkit2gtk-driver, xvfb and xauth.
set -euo pipefail
cd "$(dirname "$0")/.."
export TUTTI_TEST_BROWSER=${1:-}
filters=("${@:2}")
((${#filters[@]})) || filters=(tests/page tests/executors/browser)

case $TUTTI_TEST_BROWSER in
  firefox)
    folder=$(scripts/conda.sh firefox firefox geckodriver)
    PATH=$folder/bin/FirefoxApp:$PATH:$folder/bin exec node bin/tutti.js run "${filters[@]}"
    ;;
  webkit)
    [[ ${DISPLAY:-} ]] || exec xvfb-run --auto-servernum --server-args='-screen 0 1920x1600x24' "$0" "$@"
    TUTTI_TEST_DRIVER_PORT=$(node -e "const s = net.createServer().listen(0, '127.0.0.1', () => { console.log('%d', s.address().port); s.close() })")
    export TUTTI_TEST_DRIVER_PORT
    WebKitWebDriver --host=127.0.0.1 --port="$TUTTI_TEST_DRIVER_PORT" 2>/dev/null &
    trap "kill $!" EXIT
    # The driver has one session at a time.
    node bin/tutti.js run --maxWorkers=1 "${filters[@]}"
    ;;
  *)
    echo 'Name the browser: firefox or webkit.' >&2
    exit 1
    ;;
esac
