#!/usr/bin/env bash
# Private PostgreSQL and RabbitMQ instances: loopback only, all data under DIR, login orderflow/orderflow.
# With ORDERFLOW_JOIN set to the DIR of a running RabbitMQ, a new one joins it as a node of its cluster.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=deploy/local/process.sh
source "$here/process.sh"

rabbitmq_bin=/usr/lib/rabbitmq/bin

usage() {
  cat >&2 <<'USAGE'
usage: servers.sh install
       servers.sh start postgres|rabbitmq DIR PORT
       servers.sh stop|kill postgres|rabbitmq DIR
       servers.sh psql|pg_dump|rabbitmqctl DIR ARGS...
USAGE
  exit 2
}

# Data is readable only by the major version that wrote it; new data gets the newest.
postgres_bin() { # data folder, if any
  local version='*' found
  [ ! -f "${1:-}/PG_VERSION" ] || version=$(<"$1/PG_VERSION")
  found=$(compgen -G "/usr/lib/postgresql/$version/bin/initdb" | sort -V | tail -n 1) && dirname "$found"
}

install() {
  local missing=()
  postgres_bin >/dev/null || missing+=(postgresql)
  [ -x $rabbitmq_bin/rabbitmq-server ] || missing+=(rabbitmq-server)
  ((${#missing[@]} == 0)) || "$here/install-packages.sh" "${missing[@]}"
}

start_postgres() {
  local data=$dir/postgres bin as_owner=()
  bin=$(postgres_bin "$data") || fail "the PostgreSQL version for $data is not installed. Run: $0 install"
  mkdir -p "$data"
  chmod 700 "$data"
  if ((EUID == 0)); then
    chown postgres: "$data"
    as_owner=(setpriv --reuid postgres --regid postgres --clear-groups)
  fi

  # PostgreSQL refuses to run as root, and its own user may be barred from a parent folder such as /root.
  # An inherited descriptor reaches the data without passing through the parents.
  exec 9<"$data"
  cd /
  if [ ! -f "$data/PG_VERSION" ]; then
    "${as_owner[@]}" sh -c 'echo orderflow | "$@"' sh "$bin/initdb" -D /proc/self/fd/9 -U orderflow \
      --pwfile=/dev/stdin --auth=scram-sha-256 --encoding=UTF8 --locale=C.UTF-8 >>"$log" 2>&1 ||
      fail "initdb failed: $(tail -n 5 "$log")"
  fi
  launch "$pid_file" "$log" "${as_owner[@]}" "$bin/postgres" -D /proc/self/fd/9 -p "$port" \
    -c listen_addresses=127.0.0.1 -c unix_socket_directories= \
    -c max_connections=300 -c fsync=on -c synchronous_commit=on
}

postgres_ready() { "$(postgres_bin)/pg_isready" -q -h 127.0.0.1 -p "$port" -U orderflow -d postgres; }

# Every path, port and cookie is the instance's own, so nothing in /etc/rabbitmq or on port 4369 is used.
use_rabbitmq() {
  local home=$dir/rabbitmq node=
  [ ! -f "$dir/node" ] || node=$(<"$dir/node")
  unset "${!RABBITMQ_@}" "${!ERL_@}" XDG_CONFIG_HOME
  export HOME=$home LC_ALL=C.UTF-8 RABBITMQ_NODENAME=${node:-orderflow}@localhost \
    RABBITMQ_CONF_ENV_FILE=$home/rabbitmq-env.conf RABBITMQ_CONFIG_FILE=$home/rabbitmq.conf \
    RABBITMQ_CONFIG_FILES=$home/conf.d RABBITMQ_ADVANCED_CONFIG_FILE=$home/advanced.config \
    RABBITMQ_ENABLED_PLUGINS_FILE=$home/enabled_plugins RABBITMQ_MNESIA_BASE=$home/data \
    RABBITMQ_LOG_BASE=$home/log RABBITMQ_LOGS=- RABBITMQ_SCHEDULER_BIND_TYPE=u \
    ERL_CRASH_DUMP=$home/erl_crash.dump ERL_EPMD_ADDRESS=127.0.0.1 \
    ERL_FLAGS='+sbwt none +sbwtdcpu none +sbwtdio none -start_epmd false -kernel inet_dist_use_interface {127,0,0,1}'
  ERL_EPMD_PORT=$(<"$dir/epmd.port")
  export ERL_EPMD_PORT
  cd "$home"
}

# The nodes of a cluster share the first one's port mapper and cookie.
join_cluster() {
  echo "orderflow-$port" >"$dir/node"
  cp "$ORDERFLOW_JOIN/epmd.port" "$dir/"
  cp -f "$ORDERFLOW_JOIN/rabbitmq/.erlang.cookie" "$dir/rabbitmq/"
  printf '%s\n' 'cluster_formation.peer_discovery_backend = classic_config' \
    'cluster_formation.classic_config.nodes.1 = orderflow@localhost' >"$dir/rabbitmq/conf.d/cluster.conf"
}

start_rabbitmq() {
  [ -x $rabbitmq_bin/rabbitmq-server ] || fail "RabbitMQ is not installed. Run: $0 install"
  stop_process "$dir/epmd.pid"
  mkdir -p "$dir/rabbitmq/conf.d"
  if [ -z "${ORDERFLOW_JOIN:-}" ]; then free_port "$port" >"$dir/epmd.port"; else join_cluster; fi
  use_rabbitmq
  echo '[].' >enabled_plugins
  : >rabbitmq-env.conf
  cat >rabbitmq.conf <<CONF
listeners.tcp.1 = 127.0.0.1:$port
default_user = orderflow
default_pass = orderflow
CONF

  if [ -z "${ORDERFLOW_JOIN:-}" ]; then
    launch "$dir/epmd.pid" "$log" epmd -port "$ERL_EPMD_PORT"
    wait_ready epmd "$dir/epmd.pid" "$log" is_listening "$ERL_EPMD_PORT"
  fi
  # With RUNNING_UNDER_SYSTEMD the start script becomes the broker, so the recorded pid is the one to kill.
  launch "$pid_file" "$log" env RUNNING_UNDER_SYSTEMD=true \
    RABBITMQ_DIST_PORT="$(free_port "$port" "$ERL_EPMD_PORT")" $rabbitmq_bin/rabbitmq-server
}

# The broker opens its listener last, once its queues are recovered.
rabbitmq_ready() { is_listening "$port"; }

start() {
  check_port_number "$port" PORT
  if is_running "$pid_file" && [ "$(<"$dir/$server.port")" != "$port" ]; then stop; fi
  trap 'kill_now' EXIT
  if ! is_running "$pid_file"; then
    ! is_listening "$port" || fail "port $port, wanted for $server, is taken"
    echo "$port" >"$dir/$server.port"
    "start_$server"
  fi
  wait_ready "$server" "$pid_file" "$log" "${server}_ready"
  trap - EXIT
}

stop() {
  case $server in
    postgres) stop_process "$pid_file" INT ;; # SIGTERM would wait for every client to leave.
    rabbitmq) stop_process "$pid_file" && stop_process "$dir/epmd.pid" ;;
  esac
}

kill_now() {
  kill_process "$pid_file"
  [ "$server" != rabbitmq ] || stop_process "$dir/epmd.pid"
}

case ${1:-}:${2:-}:$# in
  install::1) install ;;
  start:postgres:4 | start:rabbitmq:4 | stop:postgres:3 | stop:rabbitmq:3 | kill:postgres:3 | kill:rabbitmq:3)
    server=$2 dir=$(realpath -m "$3") port=${4:-}
    pid_file=$dir/$server.pid log=$dir/$server.log
    case $1 in
      start) mkdir -p "$dir" && start ;;
      stop) stop ;;
      kill) kill_now ;;
    esac
    ;;
  psql:?*:*)
    is_running "$2/postgres.pid" || fail "no PostgreSQL is running in $2"
    PGPASSWORD=orderflow exec "$(postgres_bin)/psql" -X -h 127.0.0.1 -p "$(<"$2/postgres.port")" \
      -U orderflow -d postgres "${@:3}"
    ;;
  pg_dump:?*:*)
    is_running "$2/postgres.pid" || fail "no PostgreSQL is running in $2"
    PGPASSWORD=orderflow exec "$(postgres_bin "$2/postgres")/pg_dump" -h 127.0.0.1 -p "$(<"$2/postgres.port")" \
      -U orderflow "${@:3}"
    ;;
  rabbitmqctl:?*:*)
    dir=$(realpath -m "$2")
    is_running "$dir/rabbitmq.pid" || fail "no RabbitMQ is running in $dir"
    use_rabbitmq
    exec $rabbitmq_bin/rabbitmqctl "${@:3}"
    ;;
  *) usage ;;
esac
