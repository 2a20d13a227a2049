{{- /* These checks are not in values.schema.json, because its error messages would not say what to do. */ -}}
{{- $workloads := include "orderflow.workloads" . | fromJson -}}

{{- range $holder := append (values $workloads) .Values -}}
  {{- range $name, $_ := $holder.settings -}}
    {{- if regexMatch "(?i)(password|secret|apikey|token|_headers|__keys)$|^access__keys__|^connectionstrings__" $name -}}
      {{- fail (printf "%s is a secret, and Helm would store it with the release. Put it into a Secret, and name that under secretSettings." $name) -}}
    {{- end -}}
  {{- end -}}
{{- end -}}

{{- if regexMatch "(?i)(^|;)\\s*(ssl ?)?(password|pwd|psw)\\s*=" .Values.database.options -}}
  {{- fail "database.options holds a password, and Helm would store it with the release. Each service reads its own from its login's Secret." -}}
{{- end -}}

{{- range $name := list "Billing__Provider" "Notifications__Smtp__Host" -}}
  {{- $owner := get $workloads (splitList "__" $name | first | lower) -}}
  {{- if not (or (get $.Values.settings $name) (get $.Values.secretSettings $name) (get $owner.settings $name) (get $owner.secretSettings $name)) -}}
    {{- fail (printf "Set settings.%s. docs/running.md describes it." $name) -}}
  {{- end -}}
{{- end -}}

{{- if and .Values.broker.caSecret (not .Values.broker.tls) -}}
  {{- fail "broker.caSecret has no effect without broker.tls. Set that to true, and broker.port to the TLS port." -}}
{{- end -}}

{{- if gt (int $workloads.console.replicas) 1 -}}
  {{- fail "console.replicas must be 0 or 1: a sign-in holds only in the process that made it. For more API capacity, raise gateway.replicas." -}}
{{- end -}}

{{- range $name, $workload := $workloads -}}
  {{- if gt (len $workload.fullName) 63 -}}
    {{- fail (printf "%s is longer than the 63 characters of a Service's name. Shorten the release's name." $workload.fullName) -}}
  {{- end -}}
  {{- if and $workload.scales (lt (int $workload.autoscaling.maxReplicas) (int $workload.replicas)) -}}
    {{- fail (printf "%s: autoscaling.maxReplicas is below replicas, which is the minimum." $name) -}}
  {{- end -}}
{{- end -}}
