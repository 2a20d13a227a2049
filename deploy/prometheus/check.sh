#!/usr/bin/env bash
# Checks the alert rules and runs their tests.
set -euo pipefail
cd "$(dirname "$0")"
tools=$PWD/../../artifacts/promtool
PATH=$PATH:$tools/usr/bin

# conda-forge's prometheus package has no promtool, so this uses Debian's package.
# It unpacks the package instead of installing it, which needs no root and starts no server.
unpack() (
  command -v apt-get >/dev/null || return
  scratch=$(mktemp -d) && cd "$scratch" || return
  trap 'rm -rf "$scratch"' EXIT
  mkdir -p lists/partial "$tools"
  apt() { apt-get -qq -o Dir::State::lists="$scratch/lists" -o Dir::Cache="$scratch" -o APT::Sandbox::User="$(id -un)" "$@"; }
  # Continue if a package source cannot be reached, because another source may have the package.
  apt update || true
  # Up to Debian 12, promtool is part of the server's package.
  { apt download promtool 2>/dev/null || apt download prometheus; } && dpkg-deb --extract ./*.deb "$tools"
)

if ! command -v promtool >/dev/null && ! unpack; then
  echo "orderflow: promtool is missing. It comes with Prometheus: get it from https://prometheus.io/download/ and put it on PATH." >&2
  exit 1
fi

promtool check rules alerts.yml
promtool test rules alerts.test.yml
