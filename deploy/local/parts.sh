# shellcheck shell=bash disable=SC2154 # root, state and services come from orderflow.sh.
# Each plain process's port, and the script that starts it.

viewer_version=13.6.5
mailbox_version=3.15.0
viewer=$root/.local/tools/viewer-$viewer_version
mailbox=$root/.local/tools/mailbox-$mailbox_version
settings_pattern="^($(IFS='|' && echo "${services[*]}")|Access|Webhooks|Traces|Logging)__|^OTEL_"

declare -A ports port_variables

assign_ports() {
  local name variable next=${ORDERFLOW_BASE_PORT:-18400}
  check_port_number "$next" ORDERFLOW_BASE_PORT
  ports=([gateway]=$ORDERFLOW_PORT [traces]=$ORDERFLOW_TRACES_PORT [mailbox]=$ORDERFLOW_MAIL_PORT)
  port_variables=([gateway]=ORDERFLOW_PORT [traces]=ORDERFLOW_TRACES_PORT [mailbox]=ORDERFLOW_MAIL_PORT)
  for name in postgres rabbitmq smtp otlp "${services[@],,}"; do
    variable=ORDERFLOW_${name^^}_PORT
    port_variables[$name]=$variable
    ports[$name]=${!variable:-$next}
    check_port_number "${ports[$name]}" "$variable"
    next=$((next + 1))
  done
}

files_of() { # part; prints the common stem of its .pid, .port and .log
  case $1 in
    postgres | rabbitmq) echo "$state/data/$1" ;;
    *) echo "$state/run/$1" ;;
  esac
}

holds_port() { # name in $ports
  local part=$1
  case $1 in smtp) part=mailbox ;; otlp) part=traces ;; esac
  is_running "$(files_of "$part").pid" && [ "$(<"$(files_of "$1").port")" = "${ports[$1]}" ]
}

check_ports() {
  local name port taken=()
  local -A wanted_by
  for name in "${!ports[@]}"; do
    port=${ports[$name]}
    [ -z "${wanted_by[$port]:-}" ] || fail "${wanted_by[$port]} and ${port_variables[$name]} are both $port"
    wanted_by[$port]=${port_variables[$name]}
    if is_listening "$port" && ! holds_port "$name"; then
      taken+=("  port $port ($name): free it, or choose another with ${port_variables[$name]}")
    fi
  done
  ((${#taken[@]} == 0)) || fail "another program is listening on"$'\n'"$(printf '%s\n' "${taken[@]}" | sort -k2n)"
}

install_tools() {
  local download=$root/.local/tools/download
  if [ ! -d "$viewer" ]; then
    echo "Downloading the trace viewer"
    dotnet restore "$root/deploy/local/Viewer.csproj" -p:ViewerVersion=$viewer_version --packages "$download" --verbosity quiet
    chmod +x "$download"/aspire.dashboard.sdk.*/$viewer_version/tools/Aspire.Dashboard
    mv "$download"/aspire.dashboard.sdk.*/$viewer_version/tools "$viewer"
    rm -rf "$download"
  fi
  if [ ! -x "$mailbox/smtp4dev" ]; then
    echo "Downloading the mailbox"
    dotnet tool install Rnwood.Smtp4dev --version $mailbox_version --tool-path "$mailbox" >/dev/null
  fi
}

exports() { printf 'export %q\n' "$@"; }

runs() { # folder, command...
  printf 'cd %q\nexec' "$1"
  printf ' %q' "${@:2}"
  echo
}

traces_script() {
  exports HOME="$state/data/traces" ASPNETCORE_URLS="http://127.0.0.1:${ports[traces]}" \
    ASPIRE_DASHBOARD_OTLP_ENDPOINT_URL="http://127.0.0.1:${ports[otlp]}" \
    ASPIRE_DASHBOARD_UNSECURED_ALLOW_ANONYMOUS=true ASPIRE_DASHBOARD_TELEMETRY_OPTOUT=true
  runs "$viewer" "$viewer/Aspire.Dashboard"
}

mailbox_script() {
  exports HOME="$state/data/mailbox" DOTNET_ROOT="$(dirname "$(realpath "$(command -v dotnet)")")"
  runs "$state/data/mailbox" "$mailbox/smtp4dev" --urls="http://127.0.0.1:${ports[mailbox]}" \
    --smtpport="${ports[smtp]}" --bindaddress=127.0.0.1 --allowremoteconnections- --disableipv6 --imapport= --pop3port= \
    --baseappdatapath="$state/data/mailbox" --db="$state/data/mailbox/mail.db" --messagestokeep=5000 --locksettings
}

broker_url() { echo "amqp://orderflow:orderflow@127.0.0.1:${ports[rabbitmq]}/"; }

local_defaults() { # program
  local name=${1,,} service
  exports ASPNETCORE_URLS="http://127.0.0.1:${ports[$name]}" Access__Open=true
  [ -n "${OTEL_EXPORTER_OTLP_ENDPOINT:-}" ] || exports OTEL_EXPORTER_OTLP_ENDPOINT="http://127.0.0.1:${ports[otlp]}" \
    Traces__UrlTemplate="http://127.0.0.1:${ports[traces]}/traces/detail/{traceId}"
  case $1 in
    Gateway)
      for service in "${services[@]}"; do exports "Services__$service=http://127.0.0.1:${ports[${service,,}]}"; done
      return
      ;;
    Inventory) exports Inventory__DemoCatalog=true ;;
    Journal) exports Webhooks__AllowedPrivateHosts=localhost,127.0.0.1,host.docker.internal ;;
    Notifications)
      # A real mail server must not inherit the local mailbox's lack of TLS.
      [ -n "${Notifications__Smtp__Host:-}" ] || exports Notifications__Smtp__Host=127.0.0.1 \
        Notifications__Smtp__Port="${ports[smtp]}" Notifications__Smtp__Security=None \
        Notifications__PublicUrl="http://127.0.0.1:${ports[gateway]}"
      ;;
  esac
  exports ConnectionStrings__Broker="$(broker_url)" \
    ConnectionStrings__Database="Host=127.0.0.1;Port=${ports[postgres]};Database=$name;Username=$name;Password=$name;GSS Encryption Mode=Disable"
}

program_script() { # program
  local variable owner
  echo "# Build $(cd "$root/artifacts/publish/$1/release" && find . -type f -print0 | sort -z | xargs -0 cksum | cksum)"
  sed -n 's/^[A-Z]/export &/p' "$root/deploy/runtime.env"
  local_defaults "$1"
  for variable in $(compgen -e | grep -E "$settings_pattern" | sort); do
    owner=${variable%%__*}
    if [[ -n ${!variable} && ($owner == "$1" || " ${services[*]} " != *" $owner "*) ]]; then
      exports "$variable=${!variable}"
    fi
  done
  runs "$state/programs/$1" "$(command -v dotnet)" "Orderflow.$1.dll"
}
