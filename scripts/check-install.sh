#!/usr/bin/env bash
# Installs mtgrep in the two ways that users do, from the packaged crate and from a git URL, and runs the README's
# examples with each binary, outside the checkout. Both are built from the last commit, so commit first.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# The two builds share their compiled dependencies.
export CARGO_TARGET_DIR=$checkout/target/check-install

git clone --quiet "$checkout" clone
rm -f "$CARGO_TARGET_DIR"/package/mtgrep-*.crate
cargo package --locked --no-verify --manifest-path clone/Cargo.toml
mkdir package
tar --extract --gzip --touch --strip-components 1 --directory package --file "$CARGO_TARGET_DIR"/package/mtgrep-*.crate

cargo install --locked --root from-package --path package
cargo install --locked --root from-git --git "file://$work/clone" mtgrep

for root in from-package from-git; do
    echo "== $root"
    cp -R package/samples "$root/samples"
    (cd "$root" && PATH=$PWD/bin:$PATH "$checkout/scripts/run-examples.sh" "$work/package/README.md")
done
