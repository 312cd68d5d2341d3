#!/usr/bin/env bash
# Builds xstitch for this computer, and puts in OUT the wheel, the npm tarballs, the VS Code extension, and an
# archive with the completions and the man pages. Needs Python and Node. Publishes nothing.
#
# Usage: build.sh OUT [PROFILE]     PROFILE is cargo's, and `release` by default.
set -euo pipefail
mkdir -p "${1:?usage: build.sh OUT [PROFILE]}"
out=$(cd "$1" && pwd)
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
platform=$(node -p 'process.platform + "-" + process.arch')
python=$(command -v python3 || command -v python)

"$python" -m pip install --quiet --disable-pip-version-check --root-user-action=ignore --target "$scratch/tools" maturin==1.16.0
(cd "$checkout/packaging/wheel" && "$scratch/tools/bin/maturin" build --quiet --profile "${2:-release}" --out "$scratch")
# Every package carries the wheel's binary.
"$python" -m zipfile -e "$scratch"/*.whl "$scratch/wheel"
cp "$scratch"/*.whl "$out"

folder=$scratch/xstitch-$platform
mkdir -p "$folder/completions" "$folder/man"
cp "$scratch"/wheel/*.data/scripts/* "$checkout"/{README.md,LICENSE-*} "$folder"
binary=("$folder"/xstitch*)
chmod +x "${binary[0]}"
for pair in bash:xstitch.bash zsh:_xstitch fish:xstitch.fish powershell:_xstitch.ps1; do
  "${binary[0]}" completions "${pair%:*}" >"$folder/completions/${pair#*:}"
done
"${binary[0]}" man --out-dir "$folder/man" >/dev/null
tar -C "$scratch" -cz "xstitch-$platform" >"$out/xstitch-$platform.tar.gz"

node "$checkout/packaging/npm/pack.js" "${binary[0]}" "$platform" "$out"
"$checkout/editors/vscode/package.sh" "$out/xstitch-$platform.vsix" "${binary[0]}" "$platform" >/dev/null
