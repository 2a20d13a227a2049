# shellcheck shell=bash disable=SC2154 # services comes from orderflow.sh, which sources this file after a runner.
# The databases agree with each other only while nothing runs and no message lies in a queue between them.

databases=("${services[@],,}")
stopped=()
# RabbitMQ refreshes a quorum queue's count every five seconds, so a reading can be that old.
two_refreshes=11

query() { postgres_tool psql -XAtq -v ON_ERROR_STOP=1 -d "$1" -c "$2" </dev/null; }

# Counts what consumers have in hand too, and the _error and _skipped queues.
queues_are_empty() { # queue to leave out
  local counts
  counts=$(rabbitmq_tool list_queues --silent name messages </dev/null) || fail "RabbitMQ did not list its queues"
  busy=$(awk -v ours="^($(IFS='|' && echo "${databases[*]}"))([.]control)?(_error|_skipped)?\$" -v skip="${1:-}" \
    '$1 ~ ours && $1 != skip && $2 != "0" { printf " the queue %s (%s)", $1, $2 }' <<<"$counts")
  [ -z "$busy" ]
}

is_quiet() {
  local name waiting
  for name in "${databases[@]}"; do
    waiting=$(query "$name" 'SELECT count(*) FROM outbox') || fail "the database $name cannot be read"
    [ "$waiting" = 0 ] || { busy=" the outbox of $name ($waiting)" && return 1; }
  done
  queues_are_empty
}

stays_quiet() { is_quiet && sleep 6 && is_quiet; }

each_at_once() { # function, parts...
  local part jobs=() job status=0
  for part in "${@:2}"; do
    "$1" "$part" &
    jobs+=($!)
  done
  for job in "${jobs[@]}"; do wait "$job" || status=1; done
  return $status
}

pause() {
  stopped+=("$@")
  each_at_once stop_part "$@"
}

resume() {
  [ -z "$unfinished" ] || rm -rf "$unfinished"
  echo "Starting the services again"
  each_at_once start_part "${stopped[@]}"
}

give_up() { fail "no backup was made, because it would lack what waits in$busy. See docs/operations.md"; }

backup() { # new folder
  local name others=()
  [ ! -e "$1" ] || fail "$1 exists. Name a new folder."
  for name in postgres rabbitmq gateway "${databases[@]}"; do
    is_up "$name" || fail "$name is not running, and a backup needs every part. Run: make up"
  done
  mkdir -p "$(dirname "$1")"
  unfinished=$(mktemp -d "$1.unfinished.XXXX")
  trap resume EXIT

  echo "Closing the gateway, and waiting for the messages in flight"
  pause gateway
  wait_until 120 stays_quiet || give_up

  # The Journal stops last, to take in what the others say as they stop, dead letters included.
  for name in "${databases[@]}"; do [ "$name" = journal ] || others+=("$name"); done
  pause "${others[@]}"
  sleep $two_refreshes
  wait_until 20 queues_are_empty || give_up
  pause journal

  echo "Dumping the databases"
  for name in "${databases[@]}"; do postgres_tool pg_dump "$name" </dev/null | gzip >"$unfinished/$name.sql.gz"; done
  sleep $two_refreshes
  # All that can have reached journal.control since is the Journal's own notice that it stops.
  queues_are_empty journal.control || give_up

  (cd "$unfinished" && sha256sum -- *.sql.gz >SHA256SUMS)
  mv -T "$unfinished" "$1"
  unfinished=
  sync "$1"/* "$1" "$(dirname "$1")"
  echo "The backup is in $1"
}

restore() { # folder
  local name tables names=()
  [ -f "$1/SHA256SUMS" ] || fail "$1 is not a backup: it has no SHA256SUMS"
  (cd "$1" && sha256sum --check --strict --quiet SHA256SUMS) || fail "the backup in $1 is damaged"
  mapfile -t names < <(sed -n 's/^[0-9a-f]*  \(.*\)\.sql\.gz$/\1/p' "$1/SHA256SUMS")
  for name in "${names[@]}"; do
    [[ " ${databases[*]} " == *" $name "* ]] || fail "the backup has the database $name, which is not in deploy/services.txt"
  done

  start_storage
  for name in "${databases[@]}"; do
    tables=$(query "$name" 'SELECT count(*) FROM pg_stat_user_tables')
    [ "$tables" = 0 ] || fail "the database $name is not empty, and a restore overwrites nothing. To delete all data: make reset"
  done
  sleep $two_refreshes
  queues_are_empty || fail "messages that the backup knows nothing of wait in$busy. To delete all data: make reset"

  for name in "${names[@]}"; do
    gzip -dc "$1/$name.sql.gz" | postgres_tool psql -Xq -v ON_ERROR_STOP=1 --single-transaction -d "$name" -f - >/dev/null ||
      fail "$name could not be loaded. Do not start the services: run make reset, then restore again."
  done
  echo "Restored ${names[*]}. Start the services with: make up"
}
