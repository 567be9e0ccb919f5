#!/usr/bin/env bash
# Unpacks Debian's INN into a folder. Installing it would bring cron and a mail server.
set -euo pipefail
target=${1:?the folder to fill}
if [ ! -d "$target" ]; then
  mkdir -p "$(dirname "$target")"
  work=$(mktemp -d "$target.XXXXXX")
  trap 'rm -rf "$work"' EXIT
  cd "$work"
  apt-cache show inn2 >/dev/null 2>&1 || apt-get -qq update >&2
  packages=(inn2 inn2-inews libcanlock3 sasl2-bin libsasl2-modules libsasl2-modules-db)
  for library in $(apt-cache depends inn2 | sed -nE 's/^ *Depends: (lib(perl5|python3|sasl2|db5|sqlite3)\S*)$/\1/p') \
    libexpat1 libgdbm6; do
    dpkg -s "$library" >/dev/null 2>&1 || packages+=("$library")
  done
  apt-get -qq -o APT::Sandbox::User="$(id -un)" download "${packages[@]}" >&2
  for package in *.deb; do dpkg -x "$package" root; done
  # Another test file may have got there first.
  mv -T root "$target" 2>/dev/null || [ -d "$target" ]
fi
