# shellcheck shell=bash
# Background processes known by pid files, and the ports that they listen on.

fail() {
  echo "orderflow: $*" >&2
  exit 1
}

# A pid alone can pass to another program. With its start time and the boot's id it names one process.
identity() { # pid
  local stat fields
  { read -r stat <"/proc/$1/stat"; } 2>/dev/null || return 1
  read -ra fields <<<"${stat##*) }"
  [ "${fields[0]}" != Z ] && echo "$1 ${fields[19]} $(</proc/sys/kernel/random/boot_id)"
}

live_pid() { # pid file
  local recorded
  { read -r recorded <"$1"; } 2>/dev/null || return 1
  [ "$(identity "${recorded%% *}")" = "$recorded" ] && echo "${recorded%% *}"
}

is_running() { live_pid "$1" >/dev/null; }
has_ended() { ! is_running "$1"; }

launch() { # pid file, log file, command...
  local pid_file=$1 log=$2
  shift 2
  setsid "$@" </dev/null >>"$log" 2>&1 &
  identity $! >"$pid_file" || true
  disown
}

wait_until() { # seconds, command...
  local deadline=$((SECONDS + $1))
  shift
  until "$@"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.1
  done
}

wait_ready() { # name, pid file, log file, command that succeeds once it is ready...
  local name=$1 pid_file=$2 log=$3 deadline=$((SECONDS + 180)) problem
  shift 3
  while :; do
    is_running "$pid_file" || { problem="ended before it was ready" && break; }
    "$@" && return
    ((SECONDS < deadline)) || { problem="is not ready after three minutes" && break; }
    sleep 0.2
  done
  tail -n 20 "$log" >&2
  fail "$name $problem. Its log is $log"
}

stop_process() { # pid file, signal
  local pid
  if pid=$(live_pid "$1"); then
    kill "-${2:-TERM}" "$pid" 2>/dev/null || true
    wait_until 40 has_ended "$1" || kill_process "$1"
  fi
  rm -f "$1"
}

kill_process() { # pid file
  local pid victims victim
  if pid=$(live_pid "$1"); then
    # Frozen first, so that it starts no child between the listing and the kill.
    kill -STOP "$pid"
    mapfile -t victims < <(grep -ls "^PPid:[[:space:]]*$pid\$" /proc/[0-9]*/status | cut -d/ -f3)
    victims+=("$pid")
    kill -KILL "${victims[@]}" 2>/dev/null || true
    # PostgreSQL takes a predecessor that has not been reaped for a live one.
    for victim in "${victims[@]}"; do wait_until 5 test ! -e "/proc/$victim" || true; done
    has_ended "$1" || fail "process $pid survived SIGKILL"
  fi
  rm -f "$1"
}

is_listening() { # port
  grep -qsE "^ *[0-9]+: [0-9A-F]+:$(printf %04X "$1") [0-9A-F]+:0000 0A " /proc/net/tcp /proc/net/tcp6
}

check_port_number() { # port, what it is for
  if [[ ! $1 =~ ^[1-9][0-9]{0,4}$ ]] || (($1 > 65535)); then
    fail "$2 must be a port from 1 to 65535, not '$1'"
  fi
}

# Below the range that the kernel hands to outgoing connections, so none takes it meanwhile.
free_port() { # ports to avoid...
  local port
  while :; do
    port=$((10000 + RANDOM % 6000))
    [[ " $* " == *" $port "* ]] || is_listening "$port" || break
  done
  echo "$port"
}
