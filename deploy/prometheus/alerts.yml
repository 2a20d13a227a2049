# The series have the default names of Prometheus's OTLP receiver. `job` is the service, and `instance` is the replica.
# All replicas of a service report the same gauges, so the rules take the maximum. See docs/alerts.md.
groups:
  - name: orderflow
    rules:
      # The services push their metrics, so Prometheus has no `up` series for them. This rule looks for a gauge instead.
      # The gateway has none of Orderflow's gauges, so for the gateway the rule uses a gauge of the .NET runtime.
      # The last line covers any other observer that has reported within the last day.
      - alert: OrderflowServiceSilent
        expr: |
          absent(orderflow_stalls{job="orders"})
          or absent(orderflow_stalls{job="inventory"})
          or absent(orderflow_stalls{job="billing"})
          or absent(orderflow_stalls{job="shipping"})
          or absent(orderflow_stalls{job="notifications"})
          or absent(orderflow_stalls{job="journal"})
          or absent(orderflow_stalls{job="storefronts"})
          or absent(dotnet_process_memory_working_set_bytes{job="gateway"})
          or (group by (job) (last_over_time(orderflow_stalls[1d])) unless group by (job) (orderflow_stalls))
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.job }} reports no metrics. Start it. If it is running, check its OTEL_* settings."

      - alert: OrderflowWorkStalled
        expr: max by (job) (orderflow_stalls) > 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "Work is making no progress in {{ $labels.job }}. GET /discrepancies?kind=stalled says why and what to do."

      - alert: OrderflowOutboxOld
        expr: max by (job) (orderflow_outbox_age_seconds) > 30
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "Events are waiting in the outbox of {{ $labels.job }}. Start the broker, or clear its memory or disk alarm."

      - alert: OrderflowCallsUnanswered
        expr: max by (job) (orderflow_calls_age_seconds) > 120
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "An outside call of {{ $labels.job }} has no answer. Find the cause in the service's log, and fix it. The call is retried automatically."

      # In the next two rules, `for` is longer than the five-minute window, so that a single order cannot fire them.
      # A single order can look like a fault in two ways. A repeated POST returns 201 but publishes nothing.
      # Also, increase() does not see the first event of a new counter.
      - alert: OrderflowNotPublishing
        expr: |
          sum by (job) (increase(http_server_request_duration_seconds_count{job="orders", http_route="/orders/", http_response_status_code="201"}[5m])) > 0
          unless sum by (job) (increase(orderflow_events_published_total[5m])) > 0
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.job }} accepts orders but publishes no events. Check the broker, and read the service's log."

      - alert: OrderflowNotProcessing
        expr: |
          (
            group by (job) (orderflow_stalls{job=~"orders|inventory|billing|shipping|notifications|journal|storefronts"})
            unless sum by (job) (increase(orderflow_events_processed_total[5m])) > 0
          )
          and on () sum(increase(orderflow_events_published_total{job="orders", event_type="order.placed"}[5m])) > 0
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.job }} handles no events, although orders are arriving. If GET /observers shows it as paused, resume it. Otherwise read its log."

      - alert: OrderflowBacklogRising
        expr: max by (job) (orderflow_backlog) > max by (job) (orderflow_backlog offset 5m)
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "The queue of {{ $labels.job }} keeps growing. Resume it if it is paused, or add a replica."

      - alert: OrderflowWriterNearLimit
        expr: histogram_quantile(0.5, sum by (job, le) (rate(orderflow_writer_batch_size_bucket[5m]))) > 100
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.job }} is near its maximum throughput. Add a replica, or give its database a faster disk."

      - alert: OrderflowOverloaded
        expr: sum by (job) (increase(orderflow_orders_held_total[5m])) > 0
        labels: { severity: critical }
        annotations:
          summary: "Orders arrive faster than they can be confirmed, so new ones are slowed or refused. Add replicas to each service that has a backlog in GET /observers."

      - alert: OrderflowSpansDropped
        expr: sum by (job, reason) (increase(orderflow_spans_dropped_total[5m])) > 0
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.job }} is dropping spans ({{ $labels.reason }}). Fix the trace collector, give it more capacity, or sample with OTEL_TRACES_SAMPLER."

      - alert: OrderflowEventsSetAside
        expr: max by (job) (orderflow_outbox_set_aside) > 0
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.job }} has an event that it cannot publish. Find the order in its log, and run the version that created the event."

      - alert: OrderflowDeadLetters
        expr: max by (job) (orderflow_dead_letters) > 0
        labels: { severity: warning }
        annotations:
          summary: "Some messages are dead letters. Read GET /dead-letters, fix the cause, then call POST /dead-letters/{id}/retry."

      - alert: OrderflowDatabaseBehind
        expr: max by (job) (orderflow_behind) > 0
        labels: { severity: warning }
        annotations:
          summary: "The restored database of {{ $labels.job }} is catching up. Keep every service running, then read GET /discrepancies."

      - alert: OrderflowDiscrepancies
        expr: max by (job) (orderflow_discrepancies) > 0
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.job }} has records that do not agree. Do what GET /discrepancies says, then dismiss each entry."

      # Replace 86400 seconds (one day) with the time that you promise buyers.
      # The histogram's last bucket ends at 259200 seconds (three days), so the limit must be below that.
      - alert: OrderflowShippingSlow
        expr: histogram_quantile(0.95, sum by (job, le) (rate(orderflow_orders_time_to_ship_seconds_bucket[6h]))) > 86400
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "Over 5% of orders ship later than promised. In GET /shipments, look for shipments that are waiting for the warehouse or the carrier."
