#!/usr/bin/env bash
# What the Makefile's running targets do: checks the arguments, then hands over to Compose or to plain processes.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
state=$(realpath -m "${ORDERFLOW_STATE:-$root/.local}")
mapfile -t services <"$root/deploy/services.txt"
# shellcheck source=deploy/local/process.sh
source "$root/deploy/local/process.sh"

export ORDERFLOW_PORT=${ORDERFLOW_PORT:-8080}
export ORDERFLOW_TRACES_PORT=${ORDERFLOW_TRACES_PORT:-16686}
export ORDERFLOW_MAIL_PORT=${ORDERFLOW_MAIL_PORT:-8025}
export ORDERFLOW_LOYALTY_PORT=${ORDERFLOW_LOYALTY_PORT:-8090}

# Processes that are running decide, so that `make down` finds them even if Docker has started since.
detect_runner() {
  local pid_file
  for pid_file in "$state"/run/*.pid "$state"/data/*.pid; do
    if is_running "$pid_file"; then echo local && return; fi
  done
  if docker info >/dev/null 2>&1 && docker compose version >/dev/null 2>&1; then echo compose; else echo local; fi
}

check_part() {
  local parts="${services[*],,} gateway postgres rabbitmq mailbox traces loyalty"
  [[ $1 =~ ^[a-z]+$ && " $parts " == *" $1 "* ]] || fail "S must be one of: $parts"
}

target_of() { if [ "$1" = loyalty ]; then echo loyalty; else echo up; fi; }

print_addresses() {
  cat <<TEXT

Orderflow is up.
  Console   http://127.0.0.1:$ORDERFLOW_PORT  (the API too; its reference is at /docs)
  Traces    http://127.0.0.1:$ORDERFLOW_TRACES_PORT
TEXT
  ! is_up mailbox || echo "  Mailbox   http://127.0.0.1:$ORDERFLOW_MAIL_PORT"
  cat <<TEXT

Place an order:
  curl http://127.0.0.1:$ORDERFLOW_PORT/orders -H 'Content-Type: application/json' -d @examples/order.json
TEXT
}

case ${ORDERFLOW_RUNNER:-$(detect_runner)} in
  compose)
    # shellcheck source=deploy/docker/runner.sh
    source "$root/deploy/docker/runner.sh"
    ;;
  local)
    # shellcheck source=deploy/local/runner.sh
    source "$root/deploy/local/runner.sh"
    ;;
  *) fail "ORDERFLOW_RUNNER must be compose or local, not '$ORDERFLOW_RUNNER'" ;;
esac

argument=${2:-}
case ${1:-} in
  up)
    for variable in ORDERFLOW_PORT ORDERFLOW_TRACES_PORT ORDERFLOW_MAIL_PORT; do
      check_port_number "${!variable}" $variable
    done
    up
    print_addresses
    ;;
  loyalty)
    check_port_number "$ORDERFLOW_LOYALTY_PORT" ORDERFLOW_LOYALTY_PORT
    loyalty
    echo "Loyalty is up. Read a buyer's points:"
    echo "  curl 'http://127.0.0.1:$ORDERFLOW_LOYALTY_PORT/points?email=buyer@example.com'"
    ;;
  down | reset | consumer) "$1" ;;
  stop | kill | start)
    check_part "${argument,,}"
    "$1_part" "${argument,,}"
    ;;
  logs)
    [ -z "$argument" ] || check_part "${argument,,}"
    logs "${argument,,}"
    ;;
  demo) cli demo ;;
  replay)
    [ -n "$argument" ] || fail "name the CSV file: make replay FILE=orders.csv"
    [[ -f $argument && -r $argument ]] || fail "cannot read the file '$argument'"
    cli replay "$(realpath -- "$argument")"
    ;;
  backup | restore)
    [ -n "$argument" ] || fail "name the folder: make $1 DIR=backups/monday"
    # shellcheck source=deploy/backup.sh
    source "$root/deploy/backup.sh"
    "$1" "$(realpath -m -- "$argument")"
    ;;
  *) fail "usage: orderflow.sh up | down | reset | stop PART | kill PART | start PART | logs [PART] | demo | loyalty | consumer | replay FILE | backup DIR | restore DIR" ;;
esac
