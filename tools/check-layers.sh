#!/bin/sh
# Fails when a folder of server/ includes from one above it, or uses a library that is not its job.
set -eu

layers='cli api http exchange reports study jobs store formats recording agreement detect qeeg ica learn signal base'
status=0

forbid() { # pattern, reason, folders...
    pattern=$1 reason=$2
    shift 2
    for name in "$@"; do
        if [ -d "server/$name" ] && grep -rnE "^#include $pattern" "server/$name"; then
            echo "server/$name: $reason" >&2
            status=1
        fi
    done
}

above=
for layer in $layers; do
    [ -z "$above" ] || forbid "\"($above)/" 'includes from a folder above it' "$layer"
    [ "$layer" = store ] || forbid '(<sqlite3|"store/sql\.h)' 'SQL belongs in store/' "$layer"
    [ "$layer" = http ] || forbid '<microhttpd' 'libmicrohttpd belongs in http/' "$layer"
    above=${above:+$above|}$layer
done
forbid '<jansson' 'takes and gives arrays, not JSON' agreement detect qeeg ica learn signal
exit $status
