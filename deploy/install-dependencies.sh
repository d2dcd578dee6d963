#!/bin/sh
# Installs what is missing on Debian or Ubuntu, and says so first.
# Usage: sh deploy/install-dependencies.sh run|test|bench
set -eu
cd "$(dirname "$0")/.."

purpose=${1:-run}
missing=
apt_updated=

has() { command -v "$1" >/dev/null 2>&1; }

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif has sudo; then
        sudo "$@"
    else
        echo "This needs root, and there is no sudo. As root, run: $*" >&2
        exit 1
    fi
}

need_packages() {
    for package in "$@"; do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
            missing="$missing $package"
    done
}

update_apt() {
    # One unreachable source should not stop an install that does not need it.
    [ -n "$apt_updated" ] || as_root apt-get update -qq || true
    apt_updated=yes
}

apt_offers() {
    update_apt
    apt-cache policy "$1" | grep -q 'Candidate: [0-9]'
}

# The Makefile prefers release 14 of a clang tool, where the system has it.
need_clang_tool() {
    if has "$1-14"; then return; fi
    if has "$1" && ! apt-cache show "$1-14" >/dev/null 2>&1; then return; fi
    if apt_offers "$1-14"; then need_packages "$1-14"; else need_packages "$1"; fi
}

# Debian 12 and later, and Ubuntu 24.04, keep libFuzzer and the sanitizers in a package apart.
need_fuzzer() {
    has clang || need_packages clang
    if has clang && find "$(clang -print-resource-dir)/lib/" -name 'libclang_rt.fuzzer*' 2>/dev/null |
        grep -q .; then return; fi
    if apt_offers libclang-rt-dev; then need_packages libclang-rt-dev; fi
}

has_chromium() {
    [ -n "${EEGNET_CHROMIUM:-}" ] || has chromium || has chromium-browser || has google-chrome ||
        has chromium-headless-shell
}

if ! has apt-get; then
    echo "This is not Debian or Ubuntu, so nothing is installed. $0 lists what eegnet needs." >&2
    exit 0
fi

need_packages gcc make libc6-dev libmicrohttpd-dev libsqlite3-dev libjansson-dev libsodium-dev \
    libinih-dev libedf-dev libfftw3-dev libopenblas-dev liblapacke-dev ocl-icd-opencl-dev \
    libarchive-dev
has pkg-config || need_packages pkg-config

if [ "$purpose" = bench ]; then
    need_packages python3-sklearn python3-statsmodels
    has chromium || ! apt_offers chromium || need_packages chromium
    purpose="test"
fi

if [ "$purpose" = test ]; then
    need_packages libcmocka-dev pocl-opencl-icd oclgrind sqlite3 fonts-liberation python3-mne
    need_fuzzer
    need_clang_tool clang-format
    need_clang_tool clang-tidy
    has node || need_packages nodejs
    has npm || need_packages npm ca-certificates
    # Ubuntu has Chromium only as a snap; there, Playwright's build is used (below).
    if [ -z "${EEGNET_CHROMIUM:-}" ] && ! has chromium-headless-shell; then
        if apt_offers chromium-headless-shell; then
            need_packages chromium-headless-shell
        elif ! has_chromium && apt_offers chromium; then
            need_packages chromium
        fi
    fi
fi

if [ -n "$missing" ]; then
    echo "Installing with apt-get:$missing"
    update_apt
    # shellcheck disable=SC2086 # A list of words.
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
fi

[ "$purpose" = test ] || exit 0

if ! node -e 'const [a, b] = process.versions.node.split("."); process.exit(a * 100 + +b < 1818 ? 1 : 0)'; then
    echo "The tests need Node.js 18.18 or later, and this is $(node --version)." >&2
    exit 1
fi
if ! cmp -s package-lock.json node_modules/.installed-lock; then
    echo "Installing with npm, into node_modules: the linters and test tools of package.json"
    npm ci --no-audit --no-fund
    cp package-lock.json node_modules/.installed-lock
fi
# The validator is one bundle, but lists large packages that it never loads. So it is unpacked alone.
if [ ! -e node_modules/bids-validator ]; then
    echo "Installing with npm, into node_modules: the BIDS validator"
    (
        cd node_modules
        archive=$(npm pack --silent bids-validator@1.15.0)
        echo "6df1b2aa1df305fdfbea90cd9427b4fe3b8613310163fb12c627410396078f60  $archive" |
            sha256sum --check --quiet
        tar -xzf "$archive"
        mv package bids-validator
        rm "$archive"
    )
fi
if ! has_chromium && [ ! -e node_modules/.installed-chromium ]; then
    echo "Installing Playwright's Chromium, and with apt-get the libraries that it needs"
    npx --no-install playwright-core install --with-deps chromium
    touch node_modules/.installed-chromium
fi
