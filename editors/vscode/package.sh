#!/usr/bin/env bash
# Makes the extension's .vsix. With a binary, the package carries it and is for one platform, such as linux-x64.
#
# Usage: package.sh OUT.vsix [BINARY PLATFORM]
set -euo pipefail
out=$(cd "$(dirname "${1:?usage: package.sh OUT.vsix [BINARY PLATFORM]}")" && pwd)/$(basename "$1")
here=$(cd "$(dirname "$0")" && pwd)
rm -rf "${here:?}/bin"
target=()
if (($# > 1)); then
  target=(--target "${3:?a binary needs its platform}")
  [[ $3 == win32* ]] && name=xstitch.exe || name=xstitch
  mkdir "$here/bin" && cp "$2" "$here/bin/$name"
fi
cd "$here"
cat ../../LICENSE-MIT ../../LICENSE-APACHE >LICENSE.txt
npm install --silent --ignore-scripts --no-audit --no-fund
npx vsce package --no-dependencies --allow-missing-repository --out "$out" ${target[@]+"${target[@]}"}
