#!/usr/bin/env bash
# Starts a program in the image, declares every service's queue, or checks a service's health.
# usage: entrypoint.sh PROGRAM [ARGS...] | provision | probe PATH
set -euo pipefail

case $1 in
  provision)
    mapfile -t services < <(grep -o '^[A-Z][A-Za-z0-9]*' /app/services.txt)
    for service in "${services[@]}"; do "$0" "$service" provision; done
    exit
    ;;
  probe) # The runtime image has neither curl nor wget.
    exec 3<>/dev/tcp/127.0.0.1/8080
    printf 'GET %s HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n' "$2" >&3
    read -r _ status _ <&3
    [ "$status" = 200 ]
    exit
    ;;
esac

# The local mailbox's defaults apply only as a group, which a Compose file cannot express.
# Otherwise mail to a real server would be sent without TLS.
if [[ -n ${LOCAL_MAILBOX:-} && -z ${Notifications__Smtp__Host:-} ]]; then
  export Notifications__Smtp__Host=$LOCAL_MAILBOX Notifications__Smtp__Port=1025 Notifications__Smtp__Security=None \
    Notifications__PublicUrl=${Notifications__PublicUrl:-$LOCAL_PUBLIC_URL}
fi
# Jaeger accepts only traces. If the user names another collector, that one also gets metrics and logs.
if [[ -n ${LOCAL_JAEGER:-} && -z ${OTEL_EXPORTER_OTLP_ENDPOINT:-} ]]; then
  export OTEL_EXPORTER_OTLP_ENDPOINT=http://$LOCAL_JAEGER:4317 OTEL_EXPORTER_OTLP_PROTOCOL=grpc \
    OTEL_METRICS_EXPORTER=${OTEL_METRICS_EXPORTER:-none} OTEL_LOGS_EXPORTER=${OTEL_LOGS_EXPORTER:-none}
  [ -n "${Traces__UrlTemplate:-}" ] || export Traces__UrlTemplate="$LOCAL_JAEGER_URL/trace/{traceId}"
fi

# runtime.env gives defaults. A variable that is already set keeps its value.
while IFS='=' read -r name value; do
  export "$name=${!name:-$value}"
done < <(grep '^[A-Z]' /app/runtime.env)

cd "/app/$1/release"
exec dotnet "Orderflow.$1.dll" "${@:2}"
