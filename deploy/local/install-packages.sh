#!/usr/bin/env bash
# Installs Debian or Ubuntu packages, but does not start or enable the system services that come with them.
set -euo pipefail

fail() { echo "orderflow: $*" >&2 && exit 1; }
command -v apt-get >/dev/null || fail "missing: $*. For the servers, you can use Docker or micromamba instead of apt-get."
if ((EUID != 0)); then
  echo "Installing $* needs root." >&2
  command -v sudo >/dev/null && exec sudo bash "$0" "$@"
  fail "sudo is not installed. As root, run: bash $0 $*"
fi

server_units() {
  local unit
  for unit in postgresql.service rabbitmq-server.service epmd.service epmd.socket; do
    [ ! -e "/lib/systemd/system/$unit" ] || echo "$unit"
  done
}

# Debian asks policy-rc.d before a package starts its service. The exit code 101 forbids the start.
policy=/usr/sbin/policy-rc.d
if [ ! -e $policy ]; then
  trap 'rm -f $policy' EXIT
  printf '#!/bin/sh\nexit 101\n' >$policy
  chmod +x $policy
fi

echo "Installing $*" >&2
units_before=$(server_units)
apt-get update -qq >&2
DEBIAN_FRONTEND=noninteractive NEEDRESTART_SUSPEND=1 \
  apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 "$@" >/dev/null

# Disable the services that were just installed. Otherwise they would start at the next boot.
if [ -d /run/systemd/system ]; then
  for unit in $(server_units); do
    grep -qxF "$unit" <<<"$units_before" || systemctl disable --now --quiet "$unit"
  done
fi
