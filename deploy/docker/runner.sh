# shellcheck shell=bash disable=SC2154 # root comes from orderflow.sh, which sources this file.
# Runs Orderflow with Docker Compose.

compose() { (cd "$root" && docker compose "$@"); }

up() {
  compose up --build --remove-orphans --wait || fail "not everything started. See why with: make logs"
}

require_up() { [ -n "$(compose ps --quiet rabbitmq)" ] || fail "Orderflow is not running. Run: make up"; }

loyalty() {
  require_up
  compose --profile loyalty up --build --wait loyalty || fail "loyalty did not start. See why with: make logs S=loyalty"
}

consumer() {
  require_up
  compose --profile consumer build consumer
  compose --profile consumer run --rm consumer
}

# Compose leaves a profile's containers running unless the profile is named.
down() { compose --profile loyalty --profile consumer down --remove-orphans "$@"; }
reset() { down --volumes; }
stop_part() { compose stop "$1"; }
kill_part() { compose kill "$1"; }
logs() { compose logs --tail 100 ${1:+"$1"}; }

postgres_tool() { compose exec -T postgres "$1" -U orderflow "${@:2}"; }
rabbitmq_tool() { compose exec -T -u rabbitmq rabbitmq rabbitmqctl "$@"; }

is_up() {
  local containers
  mapfile -t containers < <(compose ps --quiet "$1" 2>/dev/null)
  [[ -n ${containers[*]} && $(docker inspect --format '{{.State.Running}}' "${containers[@]}") == *true* ]]
}

start_storage() {
  compose build databases
  compose up --wait postgres rabbitmq
  compose run --rm -T databases
}

has_settled() { [ "$(docker inspect --format '{{.State.Health.Status}}' "$1")" != starting ]; }

# `compose start` would also start whatever the part depends on, undoing another `make stop`.
start_part() {
  local containers container
  mapfile -t containers < <(compose ps --all --quiet "$1")
  [ -n "${containers[*]}" ] || fail "$1 has no container. Run: make $(target_of "$1")"
  docker start "${containers[@]}" >/dev/null
  for container in "${containers[@]}"; do
    wait_until 180 has_settled "$container" || fail "$1 is not ready. See why with: make logs S=$1"
  done
}

# The gateway's image holds the command line too, so the machine needs no .NET.
cli() { # command, file
  local gateway options=()
  gateway=$(compose ps --quiet gateway)
  if [ -z "$gateway" ] || [ "$(docker inspect --format '{{.State.Running}}' "$gateway")" != true ]; then
    fail "the gateway is not running. Run: make up"
  fi
  [ ! -t 1 ] || options+=(--tty)
  [ $# = 1 ] || options+=(--user "$EUID" --mount "type=bind,readonly,\"source=${2//\"/\"\"}\",target=/input.csv")
  docker run --rm --network "container:$gateway" --env Access__Keys__Admin "${options[@]}" \
    "$(docker inspect --format '{{.Config.Image}}' "$gateway")" Cli "$1" ${2:+/input.csv} --url http://127.0.0.1:8080
}
