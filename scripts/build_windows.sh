#!/usr/bin/env bash
# Makes fmcontour.exe for 64-bit Windows, on Debian 12, and prints its path. The .exe needs no other file.
#
#   scripts/build_windows.sh           optimised
#   scripts/build_windows.sh --quick   unoptimised, for tests
#
# It needs Debian's rustc-web, cargo-web, rust-web-src and gcc-mingw-w64-x86-64-win32.
set -euo pipefail
cd "$(dirname "$0")/.."

triple=x86_64-pc-windows-gnu
case "$*" in
  "") profile=(--release) folder=release ;;
  --quick) profile=(--config profile.dev.opt-level=0 --config profile.dev.incremental=false) folder=debug ;;
  *) echo "usage: $0 [--quick]" >&2 && exit 2 ;;
esac
for package in rustc-web cargo-web rust-web-src gcc-mingw-w64-x86-64-win32; do
  if [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
    echo "error: $package is missing. Run: apt-get install $package" >&2 && exit 2
  fi
done

# Another compiler's work would displace this one's in a shared folder.
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")/windows
# Debian has no standard library for Windows, so it is built from source, which a stable compiler does only
# with RUSTC_BOOTSTRAP. The full paths keep rustup's toolchain out of it.
RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo build --locked -Zbuild-std --target "$triple" \
  --target-dir "$target" --bin fmcontour "${profile[@]}" >&2
echo "$target/$triple/$folder/fmcontour.exe"
