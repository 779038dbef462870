#!/bin/sh
# run.sh FILE COMMAND...: checks that FILE is as it was released, and runs COMMAND in an empty folder.
set -eu
cd "$(dirname "$0")"
grep "  $1\$" SHA256SUMS | sha256sum --check --quiet ||
    { echo "$1 stands for a user's program, and must never be edited" >&2; exit 1; }
shift
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
"$@"
