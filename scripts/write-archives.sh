#!/usr/bin/env bash
# Writes tests/archives/ again: small archives and compressed files from the tools that people use.
# tests/cli/real_archives.rs says what each must hold. Needs GNU tar and coreutils, bsdtar, zip, 7z, python3, gzip,
# bzip2, xz, zstd and lz4, and a temporary folder on a file system that has sparse files.
set -euo pipefail

out=$(cd "$(dirname "$0")/.." && pwd)/tests/archives
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
rm -rf "$out"
mkdir -p "$out"/{tar,sparse,zip,compressed,refused}
cd "$work"
export TZ=UTC LC_ALL=C.UTF-8
umask 022

# The files to pack. The long path does not fit the 100 bytes of a tar header's name.
long=logs/$(printf 'd%.0s' {1..90})/café-with-a-long-name.log
mkdir -p "$(dirname "$long")"
seq -f 'INFO request %g' 99 >logs/app.log
echo 'ERROR disk full' >>logs/app.log
: >logs/empty.log
printf 'INFO up\nERROR no last newline' >"$long"
echo 'ERROR rotated' | gzip -n >logs/old.log.gz
ln -s app.log logs/current
ln logs/app.log logs/same.log

# Fifty stretches of 4 KiB between holes, so that the list of them fills more than one block in each format.
for stretch in {1..50}; do
    printf '%-4095s\n' "stretch $stretch" | dd of=sparse.log bs=4096 seek=$((stretch * 16)) conv=notrunc status=none
done
truncate --size=+64K sparse.log
find . -exec touch --no-dereference --date='2024-01-01 00:00:00' {} +

files=(logs logs/app.log logs/empty.log "$long" logs/old.log.gz)
links=(logs/current logs/same.log)

gnu_tar() {
    tar --create --no-recursion --numeric-owner --owner=0 --group=0 "$@" | gzip -9n
}

bsd_tar() {
    bsdtar --create --no-recursion --numeric-owner --uid 0 --gid 0 --no-xattrs --file - "$@" | gzip -9n
}

for format in gnu oldgnu pax ustar; do
    gnu_tar --format=$format "${files[@]}" "${links[@]}" >"$out/tar/gnu-tar-$format.tar.gz"
done
gnu_tar --format=gnu --label=backup "${files[@]}" >"$out/tar/gnu-tar-labelled.tar.gz"
for format in gnutar pax ustar; do
    bsd_tar --format=$format "${files[@]}" "${links[@]}" >"$out/tar/bsdtar-$format.tar.gz"
done

gnu_tar --sparse --format=gnu sparse.log logs/app.log >"$out/sparse/gnu-tar-gnu.tar.gz"
for version in 0.0 0.1 1.0; do
    gnu_tar --sparse-version=$version --format=pax sparse.log logs/app.log >"$out/sparse/gnu-tar-pax-$version.tar.gz"
done
bsd_tar --format=pax sparse.log logs/app.log >"$out/sparse/bsdtar-pax.tar.gz"

# A tool that writes to a pipe cannot go back to a header, so it puts the sizes after the data.
zip -qX "$out/zip/info-zip-deflate.zip" "${files[@]}"
zip -qX -0 "$out/zip/info-zip-stored.zip" "${files[@]}"
zip -qX -Z bzip2 "$out/zip/info-zip-bzip2.zip" "${files[@]}"
zip -qX -fz "$out/zip/info-zip-zip64.zip" "${files[@]}"
zip -qX - "${files[@]}" | cat >"$out/zip/info-zip-piped.zip"
bsdtar --create --no-recursion --format=zip --file "$out/zip/bsdtar.zip" "${files[@]}"

seven_zip() {
    7z a -bso0 -bsp0 "$@" "${files[@]:1}"
}

for method in deflate deflate64 bzip2 lzma xz; do
    seven_zip -tzip -mm=$method "$out/zip/7z-$method.zip"
done
seven_zip -tzip -mm=lzma:eos=off "$out/zip/7z-lzma-no-end-marker.zip"

# Usage: python_zip METHOD. Writes to standard output.
python_zip() {
    python3 - "$1" "${files[@]}" <<'PYTHON'
import sys, zipfile
with zipfile.ZipFile(sys.stdout.buffer, "w", getattr(zipfile, sys.argv[1])) as archive:
    for path in sys.argv[2:]:
        archive.write(path)
PYTHON
}

python_zip ZIP_DEFLATED >"$out/zip/python-deflate.zip"
python_zip ZIP_LZMA >"$out/zip/python-lzma.zip"
python_zip ZIP_LZMA | cat >"$out/zip/python-lzma-piped.zip"

gzip -c logs/app.log >"$out/compressed/app.log.gz"
bzip2 -c logs/app.log >"$out/compressed/app.log.bz2"
xz -c logs/app.log >"$out/compressed/app.log.xz"
xz -c --block-size=1000 --check=sha256 logs/app.log >"$out/compressed/app.log.blocks.xz"
zstd -qc logs/app.log >"$out/compressed/app.log.zst"
lz4 -qc logs/app.log >"$out/compressed/app.log.lz4"
lz4 -qc -l logs/app.log >"$out/compressed/app.log.legacy.lz4"
lz4 -qc -B512 -BD -BX --content-size logs/app.log >"$out/compressed/app.log.linked.lz4"

seven_zip "$out/refused/logs.7z"
xz -c --format=lzma logs/app.log >"$out/refused/app.log.lzma"
zip -qX -P example "$out/refused/encrypted.zip" logs/app.log
7z a -bso0 -bsp0 -tzip -mm=ppmd "$out/refused/ppmd.zip" logs/app.log
