# shellcheck shell=bash disable=SC2154 # root, state and services come from orderflow.sh, which sources this file.
# Runs Orderflow as plain processes. Under $state, data/ is kept by `down`; programs/ is a copy of the build,
# so that building and testing disturb nothing; run/ has each process's pid, port, log and start script.

# shellcheck source=deploy/local/parts.sh
source "$root/deploy/local/parts.sh"
run=$state/run
programs=("${services[@]}" Gateway)

servers() { "$root/deploy/local/servers.sh" "$@"; }

answers() { # port, path
  local status
  {
    printf 'GET %s HTTP/1.1\r\nHost: 127.0.0.1:%s\r\nConnection: close\r\n\r\n' "$2" "$1" >&3 && read -rt 10 _ status _ <&3
  } 3<>"/dev/tcp/127.0.0.1/$1" && [ "$status" = 200 ]
} 2>/dev/null

await() { # part, path that answers 200 once it is ready; without one, listening is enough
  local check=(is_listening)
  [ $# = 1 ] || check=(answers)
  wait_ready "$1" "$run/$1.pid" "$run/$1.log" "${check[@]}" "$(<"$run/$1.port")" "${@:2}"
}

# The saved script alone gives the settings, so `make start` repeats those of `make up`, as Compose does.
launch_part() {
  local variable forget=()
  ! is_running "$run/$1.pid" || return 0
  ! is_listening "$(<"$run/$1.port")" || fail "port $(<"$run/$1.port") ($1) is taken"
  for variable in $(compgen -e | grep -E "$settings_pattern|^ASPNETCORE_|^(ConnectionStrings|Services)__"); do
    forget+=(-u "$variable")
  done
  [ ! -f "$run/$1.log" ] || mv "$run/$1.log" "$run/$1.log.1"
  launch "$run/$1.pid" "$run/$1.log" env "${forget[@]}" bash -e "$run/$1.sh"
}

# A part is stopped only if its settings or its build differ from those that it runs with.
configure() { # part, script
  [[ ! -f $run/$1.sh || $(<"$run/$1.sh") != "$2" ]] || return 0
  stop_process "$run/$1.pid"
  echo "${ports[$1]}" >"$run/$1.port"
  (umask 077 && echo "$2" >"$run/$1.sh")
}

copy_program() {
  rm -rf "$state/programs/$1"
  cp -R "$root/artifacts/publish/$1/release" "$state/programs/$1"
}

postgres_tool() { servers "$1" "$state/data" "${@:2}"; }
rabbitmq_tool() { servers rabbitmqctl "$state/data" "$@"; }
is_up() { is_running "$(files_of "$1").pid"; }

start_storage() {
  assign_ports
  servers install
  servers start postgres "$state/data" "${ports[postgres]}"
  servers psql "$state/data" --quiet --set services="${services[*]}" --file "$root/deploy/databases.sql"
  servers start rabbitmq "$state/data" "${ports[rabbitmq]}"
}

start_servers() {
  start_storage
  configure traces "$(traces_script)"
  configure mailbox "$(mailbox_script)"
  echo "${ports[otlp]}" >"$run/otlp.port"
  echo "${ports[smtp]}" >"$run/smtp.port"
  launch_part traces
  launch_part mailbox
}

start_programs() {
  local program
  copy_program Cli
  for program in "${programs[@]}"; do
    configure "${program,,}" "$(program_script "$program")"
    is_running "$run/${program,,}.pid" || copy_program "$program"
  done
  # RabbitMQ drops what no queue is bound for, so every queue exists before any service starts.
  for program in "${services[@]}"; do
    env -u OTEL_EXPORTER_OTLP_ENDPOINT ConnectionStrings__Broker="$(broker_url)" \
      dotnet "$state/programs/$program/Orderflow.$program.dll" provision >"$run/provision.out" 2>&1 ||
      fail "the queue of $program could not be declared: $(tail -n 20 "$run/provision.out")"
  done
  await traces
  await mailbox
  for program in "${programs[@],,}"; do launch_part "$program"; done
  for program in "${programs[@],,}"; do await "$program" /health; done
}

up() {
  command -v dotnet >/dev/null || fail "neither a Docker engine with Compose nor the .NET 10 SDK was found. Install either."
  assign_ports
  check_ports
  mkdir -p "$run" "$state/programs" "$state"/data/{traces,mailbox}
  install_tools
  echo "Building"
  "$root/deploy/publish.sh"
  echo "Starting PostgreSQL, RabbitMQ, the trace viewer and the mailbox"
  start_servers
  echo "Starting the services"
  start_programs
}

# An example joins the system that is running, whatever ports that was started with.
build_example() { # project
  local name
  for name in postgres rabbitmq; do is_running "$state/data/$name.pid" || fail "$name is not running. Run: make up"; done
  for name in postgres rabbitmq otlp traces; do ports[$name]=$(<"$(files_of $name).port"); done
  echo "Building"
  rm -rf "$root/artifacts/publish/$1"
  dotnet publish "$root/examples/$1" --configuration Release --verbosity quiet --nologo
}

loyalty() {
  ports[loyalty]=$ORDERFLOW_LOYALTY_PORT
  if is_listening "${ports[loyalty]}" && ! holds_port loyalty; then
    fail "port ${ports[loyalty]} (loyalty) is taken: free it, or choose another with ORDERFLOW_LOYALTY_PORT"
  fi
  build_example Loyalty
  servers psql "$state/data" --quiet --set services=Loyalty --file "$root/deploy/databases.sql"
  configure loyalty "$(program_script Loyalty)"
  is_running "$run/loyalty.pid" || copy_program Loyalty
  launch_part loyalty
  await loyalty /health
}

consumer() {
  build_example PlainConsumer
  copy_program PlainConsumer
  cd "$state/programs/PlainConsumer" || exit
  ConnectionStrings__Broker=$(broker_url) exec dotnet Orderflow.PlainConsumer.dll
}

# The services go first, while they can still finish their work. Pid files, not the list of services,
# say what to stop, so that a service which this checkout lacks is stopped too.
down() {
  local pid_file
  for pid_file in "$run"/*.pid; do
    [[ $pid_file == */traces.pid || $pid_file == */mailbox.pid ]] || stop_process "$pid_file" &
  done
  wait
  stop_part traces &
  stop_part mailbox &
  stop_part rabbitmq
  stop_part postgres
  wait
}

reset() {
  down
  rm -rf "$state/data" "$state/programs" "$run"
}

stop_part() {
  case $1 in
    postgres | rabbitmq) servers stop "$1" "$state/data" ;;
    *) stop_process "$run/$1.pid" ;;
  esac
}

kill_part() {
  case $1 in
    postgres | rabbitmq) servers kill "$1" "$state/data" ;;
    *) kill_process "$run/$1.pid" ;;
  esac
}

start_part() {
  [ -f "$(files_of "$1").port" ] || fail "$1 has not been set up. Run: make $(target_of "$1")"
  if [[ $1 == postgres || $1 == rabbitmq ]]; then
    servers start "$1" "$state/data" "$(<"$state/data/$1.port")"
    return
  fi
  launch_part "$1"
  if [[ $1 == gateway || $1 == traces || $1 == mailbox ]]; then
    await "$1"
  elif is_running "$state/data/postgres.pid" && is_running "$state/data/rabbitmq.pid"; then
    await "$1" /health
  else
    echo "$1 is started, and waits for PostgreSQL and RabbitMQ."
  fi
}

logs() {
  local files=("$run"/*.log "$state"/data/*.log)
  [ -z "$1" ] || files=("$(files_of "$1").log")
  [ -f "${files[0]}" ] || fail "there is no log yet. Run: make up"
  tail -n 100 "${files[@]}"
}

cli() {
  is_running "$run/gateway.pid" || fail "the gateway is not running. Run: make up"
  dotnet "$state/programs/Cli/Orderflow.Cli.dll" "$@" --url "http://127.0.0.1:$(<"$run/gateway.port")"
}
