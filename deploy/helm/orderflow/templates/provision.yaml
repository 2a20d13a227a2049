{{- /*
RabbitMQ drops a message if no queue is bound for it. So this hook declares every queue before a new pod starts.
Each service declares its own queue, with its own login and settings. So the chart needs no administrator's login,
and a wrong login stops an upgrade before any pod is replaced.
*/ -}}
{{- $provision := merge (dict "name" "provision" "fullName" (printf "%s-provision" .Release.Name)) .Values.defaults -}}
{{- $listeners := list -}}
{{- range include "orderflow.workloads" . | fromJson -}}
  {{- if .hasQueue -}}
    {{- $listeners = append $listeners . -}}
  {{- end -}}
{{- end -}}
apiVersion: batch/v1
kind: Job
metadata:
  {{- include "orderflow.metadata" (list . $provision) | nindent 2 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded
spec:
  backoffLimit: 1
  activeDeadlineSeconds: 600
  template:
    metadata:
      labels: {{ merge (include "orderflow.selector" (list . "provision") | fromYaml) $provision.podLabels | toJson }}
      annotations: {{ toJson $provision.podAnnotations }}
    spec:
      {{- include "orderflow.pod" (list . $provision) | nindent 6 }}
      restartPolicy: Never
      {{- /* The containers run one after another, so the pod needs the resources of only one service. */}}
      {{- range $field, $steps := dict "initContainers" (initial $listeners) "containers" (list (last $listeners)) }}
      {{ $field }}:
        {{- range $steps }}
        - {{- include "orderflow.container" (list $ .) | nindent 10 }}
          args: {{ append .args "provision" | toJson }}
          terminationMessagePolicy: FallbackToLogsOnError
        {{- end }}
      {{- end }}
      volumes:
        {{- range $listeners }}
        {{- include "orderflow.volumes" (list $ .) | nindent 8 }}
        {{- end }}
{{- if .Values.networkPolicy.enabled }}
---
{{- /* This policy is also a hook. Otherwise a namespace that denies by default would block the first install's broker. */}}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "orderflow.metadata" (list . $provision) | nindent 2 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    helm.sh/hook-weight: "-1"
    helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded
spec:
  podSelector:
    matchLabels: {{- include "orderflow.selector" (list . "provision") | nindent 6 }}
  policyTypes: [Ingress, Egress]
  egress:
    - { to: {{ toJson .Values.networkPolicy.broker }}, ports: [{ port: {{ .Values.broker.port }} }] }
    {{- range .Values.networkPolicy.egress }}
    - {{ toJson . }}
    {{- end }}
{{- end }}
