#!/usr/bin/env bash
# Times xstitch beside ripgrep, TypeScript 7, ty and rust-analyzer. The corpora, TypeScript and ty are installed
# under DIR. ripgrep and rust-analyzer must be on the PATH.
#
# Usage: all.sh DIR [APPLICATION FILE:LINE:COL...]     APPLICATION is in TypeScript, with its packages installed.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "${1:?usage: all.sh DIR [APPLICATION FILE:LINE:COL...]}"
dir=$(cd "$1" && pwd)
shift
for tool in rg rust-analyzer; do
  "$tool" --version >/dev/null || { echo "all.sh: $tool is not installed" >&2 && exit 2; }
done

NO_TRUTH=1 "$here/../accuracy/corpora.sh" "$dir" otp zod tokio django
[[ -d $dir/.peers/node_modules ]] || npm install --silent --ignore-scripts --prefix "$dir/.peers" typescript@7.0.2
[[ -x $dir/.peers/bin/ty ]] || pip install --quiet --target "$dir/.peers" ty==1.4.0
tsc=("$dir"/.peers/node_modules/@typescript/*/lib/tsc)

manifest=(--manifest-path "$here/../../Cargo.toml")
cargo bench --quiet "${manifest[@]}" --bench speed -- "$dir/otp"
xstitch=${CARGO_TARGET_DIR:-$here/../../target}/release/xstitch
first() { # SERVER RUNS CORPUS TARGET...
  "$here/first_references.py" --server "$1" --runs "$2" "$xstitch" "${@:3}"
}
first "'${tsc[0]}' --lsp --stdio" 5 "$dir/zod" v4/core/util.ts:669:17 v4/classic/schemas.ts:119:3 v4/core/schemas.ts:46:3
(($# == 0)) || first "'${tsc[0]}' --lsp --stdio" 5 "$@"
first "'$dir/.peers/bin/ty' server" 7 "$dir/django" \
  django/urls/base.py:28:5 django/db/models/base.py:461:7 django/db/models/query.py:1489:9
first rust-analyzer 1 "$dir/tokio" src/task/spawn.rs:174:12 src/runtime/runtime.rs:343:12
