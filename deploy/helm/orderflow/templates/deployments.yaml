{{- range $workload := include "orderflow.workloads" . | fromJson }}
---
apiVersion: apps/v1
kind: Deployment
metadata: {{- include "orderflow.metadata" (list $ .) | nindent 2 }}
spec:
  {{- if not .scales }}
  replicas: {{ .replicas }}
  {{- end }}
  progressDeadlineSeconds: {{ add .startupSeconds 300 }}
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: {{- include "orderflow.selector" (list $ .name) | nindent 6 }}
  template:
    metadata:
      labels: {{ merge (include "orderflow.selector" (list $ .name) | fromYaml) .podLabels | toJson }}
      annotations: {{ toJson .podAnnotations }}
    spec:
      {{- include "orderflow.pod" (list $ .) | nindent 6 }}
      {{- /* After the drain a service allows itself 25 seconds, and a few more for its last spans. */}}
      terminationGracePeriodSeconds: {{ add .drainSeconds 40 }}
      topologySpreadConstraints:
        {{- range list "kubernetes.io/hostname" "topology.kubernetes.io/zone" }}
        - topologyKey: {{ . }}
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          matchLabelKeys: [pod-template-hash]
          labelSelector:
            matchLabels: {{- include "orderflow.selector" (list $ $workload.name) | nindent 14 }}
        {{- end }}
      containers:
        - {{- include "orderflow.container" (list $ .) | nindent 10 }}
          args: {{ toJson .args }}
          ports: [{ name: http, containerPort: 8080 }]
          {{- /* Do not probe /health. It fails in all replicas while the broker is down, although Orders still takes orders. */}}
          startupProbe:
            httpGet: { path: /alive, port: http }
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: {{ div .startupSeconds 2 }}
          readinessProbe:
            httpGet: { path: /alive, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 3
          livenessProbe:
            httpGet: { path: /alive, port: http }
            periodSeconds: 10
            timeoutSeconds: 10
            failureThreshold: 6
          {{- if .drainSeconds }}
          lifecycle:
            preStop: { sleep: { seconds: {{ .drainSeconds }} } }
          {{- end }}
      volumes: {{- include "orderflow.volumes" (list $ .) | nindent 8 }}
{{- end }}
