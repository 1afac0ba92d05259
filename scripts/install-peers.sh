#!/usr/bin/env bash
# Installs the programs that the benchmarks race against, on Debian or Ubuntu.
set -euo pipefail

declare -A package_of=([grep]=grep [ugrep]=ugrep [agrep]=glimpse [tre-agrep]=tre-agrep [mawk]=mawk)
OLDEST_RIPGREP=15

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

ripgrep_is_current() {
    [[ $(rg --version 2>/dev/null) =~ ^ripgrep\ ([0-9]+) ]] && ((BASH_REMATCH[1] >= OLDEST_RIPGREP))
}

# Distributions ship a ripgrep that is years old, and beating that would prove little.
if ! ripgrep_is_current; then
    cargo install --locked ripgrep
    hash -r
fi
if ! ripgrep_is_current; then
    echo "ripgrep is installed, but PATH does not lead to it; put Cargo's bin folder first" >&2
    exit 1
fi

command -v rg "${!package_of[@]}"
