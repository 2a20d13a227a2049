#!/bin/sh
# Writes the .env file of docker-compose.production.yml, with random secrets.
exec sh "$(dirname "$0")/orderflow.sh" secrets
