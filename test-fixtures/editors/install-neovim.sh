#!/usr/bin/env bash
# Usage: install-neovim.sh [0.10|0.12]...   (both, unless told)
# Unpacks Neovim and its libraries from the Debian suite that has that version, through the machine's own mirror.
# Needs no root, and leaves the system's packages alone. Prints the path of each nvim.
set -euo pipefail

cache=${LURCHER_TEST_CACHE:-$HOME/.cache/lurcher-test}

fail() {
  echo "install-neovim.sh: $1" >&2
  exit 1
}

# unpack SUITE DIR: neovim, patchelf and all they depend on, under DIR/root.
unpack() {
  local apt=$2/apt mirror keyring deb
  command -v apt-get >/dev/null || fail "this needs Debian. Elsewhere, set LURCHER_TEST_NVIM to the nvim to test."
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  [ -n "$mirror" ] || fail "apt knows no Debian mirror. Run apt-get update, or set LURCHER_TEST_NVIM."
  keyring=$(dpkg -L debian-archive-keyring | grep -E '/debian-archive-keyring\.(gpg|pgp)$' | sed -n 1p)
  mkdir -p "$apt"/{lists/partial,cache/archives/partial,empty} "$2/root"
  echo "deb [signed-by=$keyring] $mirror $1 main" >"$apt/sources.list"
  : >"$apt/status" # Nothing counts as installed, so libc is downloaded too.
  local options=(-qq -o Dir::Etc::SourceList="$apt/sources.list" -o Dir::Etc::SourceParts="$apt/empty"
    -o Dir::State::Lists="$apt/lists" -o Dir::State::status="$apt/status"
    -o Dir::State::extended_states="$apt/extended_states" -o Dir::Cache="$apt/cache")
  apt-get "${options[@]}" update >&2
  apt-get "${options[@]}" install --download-only --no-install-recommends neovim patchelf >&2
  for deb in "$apt"/cache/archives/*.deb; do dpkg -x "$deb" "$2/root"; done
  rm -rf "$apt"
}

# wrap DIR: DIR/bin/nvim, written last, so that it marks a finished installation.
wrap() {
  local root=$1/root libs loader
  libs=$(dirname "$(find "$root" -name libc.so.6 -print -quit)")
  loader=$(find "$libs" -maxdepth 1 -name 'ld-linux*' -print -quit)
  # The binary is patched because LD_LIBRARY_PATH would leak into child processes, and starting it through the
  # loader breaks v:progpath, which the terminal UI uses to start its server.
  local patch=("$loader" --library-path "$libs" "$root/usr/bin/patchelf")
  "${patch[@]}" --set-interpreter "$loader" "$root/usr/bin/nvim"
  "${patch[@]}" --force-rpath --set-rpath "$libs" "$root/usr/bin/nvim"
  mkdir -p "$1/bin"
  cat >"$1/bin/nvim.new" <<WRAPPER
#!/bin/sh
export VIMRUNTIME="$root/usr/share/nvim/runtime"
export LUA_CPATH="$libs/lua/5.1/?.so;;"
exec "$root/usr/bin/nvim" "\$@"
WRAPPER
  chmod +x "$1/bin/nvim.new"
  mv "$1/bin/nvim.new" "$1/bin/nvim"
}

[ $# -gt 0 ] || set -- 0.10 0.12
for version; do
  case $version in
    0.10) suite=trixie ;;
    0.12) suite=forky ;;
    *) fail "no recipe for Neovim $version. Choose 0.10 or 0.12." ;;
  esac
  dir=$cache/neovim-$version
  if [ ! -x "$dir/bin/nvim" ]; then
    rm -rf "$dir"
    mkdir -p "$dir"
    dir=$(realpath "$dir")
    unpack "$suite" "$dir"
    wrap "$dir"
  fi
  found=$("$dir/bin/nvim" --version | sed -n 1p)
  [[ $found == "NVIM v$version."* ]] || fail "Debian $suite has $found, not $version. Set LURCHER_TEST_NVIM instead."
  echo "$dir/bin/nvim"
done
