#!/bin/sh
# Builds this checkout's `orderflow` command, and runs it.
set -eu
ORDERFLOW_HOME=$(cd "$(dirname "$0")/.." && pwd)
export ORDERFLOW_HOME

if ! dotnet --list-sdks 2>/dev/null | grep -q '^[1-9][0-9]\.'; then
  exec sh "$ORDERFLOW_HOME/deploy/docker/without-sdk.sh" "$@"
fi

if ! log=$(cd "$ORDERFLOW_HOME" && dotnet build tools/Cli --configuration Release --verbosity quiet --nologo 2>&1 </dev/null); then
  echo "$log" >&2
  exit 1
fi
exec dotnet "$ORDERFLOW_HOME/artifacts/bin/Cli/release/Orderflow.Cli.dll" "$@"
