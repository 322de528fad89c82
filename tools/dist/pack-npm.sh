#!/bin/sh
# `make npm`: packs packages/npm with the extension, the scripts, the version and the platform.
#
#     pack-npm.sh LIBRARY VERSION FOLDER
set -eu
if ! command -v npm >/dev/null; then
    echo "Install Node.js and npm: on Debian, sudo apt-get install npm" >&2
    exit 1
fi
stage=$(mktemp -d "${TMPDIR:-/tmp}/rail.XXXXXX")
trap 'rm -rf "$stage"' EXIT

mkdir -p "$stage/sql" "$3"
cp packages/npm/index.* packages/npm/README.md LICENSE "$1" "$stage"
cp sql/*.sql "$stage/sql"
node -e '
    const { scripts, ...manifest } = require("./packages/npm/package.json");
    const own = { version: process.argv[1], os: [process.platform], cpu: [process.arch] };
    console.log(JSON.stringify({ ...manifest, ...own }, null, 2));
' "$2" >"$stage/package.json"
file=$(npm pack --silent --offline --pack-destination "$3" "$stage")
echo "$3/$file"
