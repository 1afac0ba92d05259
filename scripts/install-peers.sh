#!/usr/bin/env bash
# Installs the programs that the benchmarks race against, on Debian or Ubuntu.
set -euo pipefail

declare -A package_of=([grep]=grep [agrep]=glimpse [tre-agrep]=tre-agrep [mawk]=mawk [jq]=jq)

missing=()
for program in "${!package_of[@]}"; do
    command -v "$program" >/dev/null || missing+=("${package_of[$program]}")
done

if [[ $(uname -m) == x86_64 && ! -e /usr/include/hs/hs.h ]]; then
    missing+=(libhyperscan-dev)
fi

if ((${#missing[@]})); then
    if ! command -v apt-get >/dev/null; then
        echo "apt-get is not here; install these with your package manager: ${missing[*]}" >&2
        exit 1
    fi
    as_root=()
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update
    "${as_root[@]}" apt-get install --yes --no-install-recommends "${missing[@]}"
fi

# Distributions ship a ripgrep and a ugrep that are years old, and beating those would prove little.
peers=$(cd "$(dirname "$0")/.." && pwd)/target/peers
if [[ ! -x $peers/bin/rg || ! -x $peers/bin/ugrep || ! -x $peers/bin/duckdb ]]; then
    installer=$(command -v micromamba mamba conda | head -n 1) || true
    if [[ -z $installer ]]; then
        echo "ripgrep 15, ugrep 7 and DuckDB come from conda-forge; install micromamba, mamba or conda first" >&2
        exit 1
    fi
    "$installer" create --yes --quiet --prefix "$peers" --channel conda-forge 'ripgrep>=15' 'ugrep>=7' duckdb-cli
fi

ls "$peers"/bin/{rg,ugrep,duckdb}
command -v "${!package_of[@]}"
