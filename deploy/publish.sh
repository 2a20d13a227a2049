#!/usr/bin/env bash
# Publishes the services, the gateway and the command line to artifacts/publish/<Name>/release, in one build.
set -euo pipefail
cd "$(dirname "$0")/.."

mapfile -t services <deploy/services.txt
mkdir -p artifacts
{
  echo '<Solution>'
  for name in "${services[@]}" Gateway; do echo "<Project Path=\"../services/$name/$name.csproj\" />"; done
  echo '<Project Path="../tools/Cli/Cli.csproj" />'
  echo '</Solution>'
} >artifacts/Programs.slnx

# Publishing never deletes, so a file that has left the source would stay.
rm -rf artifacts/publish
dotnet publish artifacts/Programs.slnx --configuration Release --verbosity quiet --nologo
