#!/bin/sh
# Publishes the services, the gateway and the command line to artifacts/publish/<Name>/release.
exec sh "$(dirname "$0")/orderflow.sh" dev publish
