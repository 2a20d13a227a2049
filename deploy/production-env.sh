#!/usr/bin/env bash
# Writes the .env file of docker-compose.production.yml, with random secrets.
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ -e .env || -L .env ]]; then
  echo "$PWD/.env exists and is left as it is: the data may depend on its passwords." >&2
  exit 1
fi

mapfile -t logins <deploy/services.txt
logins+=(Loyalty)
text='# Every docker compose and make command in this folder uses the production overlay.
COMPOSE_FILE=docker-compose.yml:docker-compose.production.yml

# Fill these in. docs/running.md lists the other settings.
Billing__Provider=
Billing__Stripe__ApiKey=
Notifications__Smtp__Host=
Notifications__Smtp__Username=
Notifications__Smtp__Password=
Notifications__Sender=
Notifications__ShopName=
'
logins=("${logins[@]^^}")
for name in Access__Keys__{Admin,Shop,Warehouse} {POSTGRES,RABBITMQ}_PASSWORD "${logins[@]/%/_DB_PASSWORD}"; do
  # Hexadecimal needs no escaping in a URL, a connection string or a header.
  secret=$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')
  text+=$'\n'$name=$secret
done

(umask 077 && set -o noclobber && echo "$text" >.env)
echo "Wrote $PWD/.env. Fill in the settings at its top, then run: make up"
