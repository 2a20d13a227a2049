# Run by `make alerts`. AlertRuleTests checks that each alert has a case where it fires, and one where it is silent.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: A service is missed when its last replica stops reporting, and so is a further observer
    interval: 1m
    input_series:
      - { series: 'orderflow_stalls{job="orders", instance="a"}', values: 0x30 }
      - { series: 'orderflow_stalls{job="inventory", instance="a"}', values: 0x30 }
      - { series: 'orderflow_stalls{job="billing", instance="a"}', values: 0x10 }
      - { series: 'orderflow_stalls{job="shipping", instance="a"}', values: 0x30 }
      - { series: 'orderflow_stalls{job="notifications", instance="a"}', values: 0x30 }
      - { series: 'orderflow_stalls{job="journal", instance="a"}', values: 0x30 }
      - { series: 'orderflow_stalls{job="storefronts", instance="a"}', values: 0x30 }
      - { series: 'orderflow_stalls{job="orders", instance="b"}', values: 0x5 }
      - { series: 'orderflow_stalls{job="loyalty", instance="a"}', values: 0x10 }
      - { series: 'dotnet_process_memory_working_set_bytes{job="gateway", instance="a"}', values: 9000x30 }
    alert_rule_test:
      - { alertname: OrderflowServiceSilent, eval_time: 14m, exp_alerts: [] }
      - alertname: OrderflowServiceSilent
        eval_time: 20m
        exp_alerts:
          - exp_labels: { job: billing, severity: critical }
            exp_annotations:
              summary: "billing reports no metrics. Start it. If it is running, check its OTEL_* settings."
          - exp_labels: { job: loyalty, severity: critical }
            exp_annotations:
              summary: "loyalty reports no metrics. Start it. If it is running, check its OTEL_* settings."

  - name: Services that have never reported are missed
    interval: 1m
    input_series:
      - { series: 'orderflow_stalls{job="loyalty", instance="a"}', values: 0x10 }
    alert_rule_test:
      - alertname: OrderflowServiceSilent
        eval_time: 5m
        exp_alerts:
          - exp_labels: { job: orders, severity: critical }
            exp_annotations:
              summary: "orders reports no metrics. Start it. If it is running, check its OTEL_* settings."
          - exp_labels: { job: inventory, severity: critical }
            exp_annotations:
              summary: "inventory reports no metrics. Start it. If it is running, check its OTEL_* settings."
          - exp_labels: { job: billing, severity: critical }
            exp_annotations:
              summary: "billing reports no metrics. Start it. If it is running, check its OTEL_* settings."
          - exp_labels: { job: shipping, severity: critical }
            exp_annotations:
              summary: "shipping reports no metrics. Start it. If it is running, check its OTEL_* settings."
          - exp_labels: { job: notifications, severity: critical }
            exp_annotations:
              summary: "notifications reports no metrics. Start it. If it is running, check its OTEL_* settings."
          - exp_labels: { job: journal, severity: critical }
            exp_annotations:
              summary: "journal reports no metrics. Start it. If it is running, check its OTEL_* settings."
          - exp_labels: { job: storefronts, severity: critical }
            exp_annotations:
              summary: "storefronts reports no metrics. Start it. If it is running, check its OTEL_* settings."
          - exp_labels: { job: gateway, severity: critical }
            exp_annotations:
              summary: "gateway reports no metrics. Start it. If it is running, check its OTEL_* settings."

  - name: A stall fires once for all replicas
    interval: 1m
    input_series:
      - { series: 'orderflow_stalls{job="inventory", instance="a"}', values: 0x9 1x10 }
      - { series: 'orderflow_stalls{job="inventory", instance="b"}', values: 0x9 1x10 }
    alert_rule_test:
      - { alertname: OrderflowWorkStalled, eval_time: 9m, exp_alerts: [] }
      - alertname: OrderflowWorkStalled
        eval_time: 15m
        exp_alerts:
          - exp_labels: { job: inventory, severity: critical }
            exp_annotations:
              summary: "Work is making no progress in inventory. GET /discrepancies?kind=stalled says why and what to do."

  - name: An outbox may be 30 seconds old in each replica, and no older
    interval: 1m
    input_series:
      - { series: 'orderflow_outbox_age_seconds{job="orders", instance="a"}', values: 30x9 31x10 }
      - { series: 'orderflow_outbox_age_seconds{job="orders", instance="b"}', values: 30x9 31x10 }
    alert_rule_test:
      - { alertname: OrderflowOutboxOld, eval_time: 9m, exp_alerts: [] }
      - alertname: OrderflowOutboxOld
        eval_time: 15m
        exp_alerts:
          - exp_labels: { job: orders, severity: critical }
            exp_annotations:
              summary: "Events are waiting in the outbox of orders. Start the broker, or clear its memory or disk alarm."

  - name: A call may go unanswered for 120 seconds, and no longer
    interval: 1m
    input_series:
      - { series: 'orderflow_calls_age_seconds{job="billing", instance="a"}', values: 120x9 121x10 }
      - { series: 'orderflow_calls_age_seconds{job="billing", instance="b"}', values: 120x9 121x10 }
    alert_rule_test:
      - { alertname: OrderflowCallsUnanswered, eval_time: 9m, exp_alerts: [] }
      - alertname: OrderflowCallsUnanswered
        eval_time: 15m
        exp_alerts:
          - exp_labels: { job: billing, severity: critical }
            exp_annotations:
              summary: "An outside call of billing has no answer. Find the cause in the service's log, and fix it. The call is retried automatically."

  - name: One event set aside fires
    interval: 1m
    input_series:
      - { series: 'orderflow_outbox_set_aside{job="orders", instance="a"}', values: 0x9 1x10 }
      - { series: 'orderflow_outbox_set_aside{job="orders", instance="b"}', values: 0x9 1x10 }
    alert_rule_test:
      - { alertname: OrderflowEventsSetAside, eval_time: 9m, exp_alerts: [] }
      - alertname: OrderflowEventsSetAside
        eval_time: 15m
        exp_alerts:
          - exp_labels: { job: orders, severity: warning }
            exp_annotations:
              summary: "orders has an event that it cannot publish. Find the order in its log, and run the version that created the event."

  - name: One dead letter fires
    interval: 1m
    input_series:
      - { series: 'orderflow_dead_letters{job="journal", instance="a"}', values: 0x9 1x10 }
      - { series: 'orderflow_dead_letters{job="journal", instance="b"}', values: 0x9 1x10 }
    alert_rule_test:
      - { alertname: OrderflowDeadLetters, eval_time: 9m, exp_alerts: [] }
      - alertname: OrderflowDeadLetters
        eval_time: 15m
        exp_alerts:
          - exp_labels: { job: journal, severity: warning }
            exp_annotations:
              summary: "Some messages are dead letters. Read GET /dead-letters, fix the cause, then call POST /dead-letters/{id}/retry."

  - name: A database that catches up fires
    interval: 1m
    input_series:
      - { series: 'orderflow_behind{job="shipping", instance="a"}', values: 0x9 1x10 }
      - { series: 'orderflow_behind{job="shipping", instance="b"}', values: 0x9 1x10 }
    alert_rule_test:
      - { alertname: OrderflowDatabaseBehind, eval_time: 9m, exp_alerts: [] }
      - alertname: OrderflowDatabaseBehind
        eval_time: 15m
        exp_alerts:
          - exp_labels: { job: shipping, severity: warning }
            exp_annotations:
              summary: "The restored database of shipping is catching up. Keep every service running, then read GET /discrepancies."

  - name: One open discrepancy fires
    interval: 1m
    input_series:
      - { series: 'orderflow_discrepancies{job="billing", instance="a"}', values: 0x9 1x10 }
      - { series: 'orderflow_discrepancies{job="billing", instance="b"}', values: 0x9 1x10 }
    alert_rule_test:
      - { alertname: OrderflowDiscrepancies, eval_time: 9m, exp_alerts: [] }
      - alertname: OrderflowDiscrepancies
        eval_time: 15m
        exp_alerts:
          - exp_labels: { job: billing, severity: warning }
            exp_annotations:
              summary: "billing has records that do not agree. Do what GET /discrepancies says, then dismiss each entry."

  - name: Publishing stops while orders are taken
    interval: 1m
    input_series:
      - { series: 'http_server_request_duration_seconds_count{job="orders", instance="a", http_route="/orders/", http_response_status_code="201"}', values: 0+5x40 }
      - { series: 'orderflow_events_published_total{job="orders", instance="a", event_type="order.placed"}', values: 0+5x20 100x19 }
    alert_rule_test:
      - { alertname: OrderflowNotPublishing, eval_time: 20m, exp_alerts: [] }
      - alertname: OrderflowNotPublishing
        eval_time: 40m
        exp_alerts:
          - exp_labels: { job: orders, severity: critical }
            exp_annotations:
              summary: "orders accepts orders but publishes no events. Check the broker, and read the service's log."

  - name: One observer stops and another never starts while orders arrive
    interval: 1m
    input_series:
      - { series: 'orderflow_events_published_total{job="orders", instance="a", event_type="order.placed"}', values: 0+5x40 }
      - { series: 'orderflow_stalls{job="inventory", instance="a"}', values: 0x40 }
      - { series: 'orderflow_stalls{job="billing", instance="a"}', values: 0x40 }
      - { series: 'orderflow_stalls{job="shipping", instance="a"}', values: _x20 0x20 }
      - { series: 'orderflow_events_processed_total{job="inventory", instance="a", event_type="order.placed"}', values: 0+5x40 }
      - { series: 'orderflow_events_processed_total{job="billing", instance="a", event_type="order.placed"}', values: 0+5x20 100x19 }
    alert_rule_test:
      - { alertname: OrderflowNotProcessing, eval_time: 20m, exp_alerts: [] }
      - alertname: OrderflowNotProcessing
        eval_time: 40m
        exp_alerts:
          - exp_labels: { job: billing, severity: critical }
            exp_annotations:
              summary: "billing handles no events, although orders are arriving. If GET /observers shows it as paused, resume it. Otherwise read its log."
          - exp_labels: { job: shipping, severity: critical }
            exp_annotations:
              summary: "shipping handles no events, although orders are arriving. If GET /observers shows it as paused, resume it. Otherwise read its log."

  - name: A quiet shop fires nothing for a repeated request, or for the first order after a restart
    interval: 1m
    input_series:
      - { series: 'http_server_request_duration_seconds_count{job="orders", instance="a", http_route="/orders/", http_response_status_code="201"}', values: 7x9 8x19 9x20 }
      - { series: 'orderflow_events_published_total{job="orders", instance="a", event_type="order.placed"}', values: 7x29 8x20 }
      - { series: 'orderflow_stalls{job="billing", instance="a"}', values: 0x50 }
      - { series: 'orderflow_events_processed_total{job="billing", instance="a", event_type="order.placed"}', values: _x30 1x20 }
    alert_rule_test:
      - { alertname: OrderflowNotPublishing, eval_time: 13m, exp_alerts: [] }
      - { alertname: OrderflowNotPublishing, eval_time: 20m, exp_alerts: [] }
      - { alertname: OrderflowNotProcessing, eval_time: 33m, exp_alerts: [] }
      - { alertname: OrderflowNotProcessing, eval_time: 40m, exp_alerts: [] }

  - name: A backlog fires if it keeps rising, and not if it is level or drains
    interval: 1m
    input_series:
      - { series: 'orderflow_backlog{job="billing", instance="a"}', values: 0+10x30 }
      - { series: 'orderflow_backlog{job="shipping", instance="a"}', values: 500x30 }
      - { series: 'orderflow_backlog{job="journal", instance="a"}', values: 0+1000x10 9500-500x19 }
    alert_rule_test:
      - { alertname: OrderflowBacklogRising, eval_time: 15m, exp_alerts: [] }
      - alertname: OrderflowBacklogRising
        eval_time: 25m
        exp_alerts:
          - exp_labels: { job: billing, severity: warning }
            exp_annotations:
              summary: "The queue of billing keeps growing. Resume it if it is paused, or add a replica."

  - name: Batches fire when most of them hold over 100 decisions
    interval: 1m
    input_series:
      - { series: 'orderflow_writer_batch_size_bucket{job="orders", instance="a", le="75"}', values: 0+10x30 }
      - { series: 'orderflow_writer_batch_size_bucket{job="orders", instance="a", le="100"}', values: 0+40x30 }
      - { series: 'orderflow_writer_batch_size_bucket{job="orders", instance="a", le="250"}', values: 0+100x30 }
      - { series: 'orderflow_writer_batch_size_bucket{job="orders", instance="a", le="+Inf"}', values: 0+100x30 }
      - { series: 'orderflow_writer_batch_size_bucket{job="billing", instance="a", le="75"}', values: 0+10x30 }
      - { series: 'orderflow_writer_batch_size_bucket{job="billing", instance="a", le="100"}', values: 0+60x30 }
      - { series: 'orderflow_writer_batch_size_bucket{job="billing", instance="a", le="250"}', values: 0+100x30 }
      - { series: 'orderflow_writer_batch_size_bucket{job="billing", instance="a", le="+Inf"}', values: 0+100x30 }
    alert_rule_test:
      - { alertname: OrderflowWriterNearLimit, eval_time: 10m, exp_alerts: [] }
      - alertname: OrderflowWriterNearLimit
        eval_time: 25m
        exp_alerts:
          - exp_labels: { job: orders, severity: warning }
            exp_annotations:
              summary: "orders is near its maximum throughput. Add a replica, or give its database a faster disk."

  - name: An overload is reported while orders are held, and no longer
    interval: 1m
    input_series:
      - { series: 'orderflow_orders_held_total{job="orders", instance="a", outcome="slowed"}', values: 0+500x4 2000x20 }
    alert_rule_test:
      - alertname: OrderflowOverloaded
        eval_time: 3m
        exp_alerts:
          - exp_labels: { job: orders, severity: critical }
            exp_annotations:
              summary: "Orders arrive faster than they can be confirmed, so new ones are slowed or refused. Add replicas to each service that has a backlog in GET /observers."
      - { alertname: OrderflowOverloaded, eval_time: 15m, exp_alerts: [] }

  - name: One dropped span is reported, with its reason
    interval: 1m
    input_series:
      - { series: 'orderflow_spans_dropped_total{job="journal", instance="a", reason="queue_full"}', values: 0x9 1x10 }
      - { series: 'orderflow_spans_dropped_total{job="journal", instance="a", reason="export_failed"}', values: 0x20 }
    alert_rule_test:
      - { alertname: OrderflowSpansDropped, eval_time: 8m, exp_alerts: [] }
      - alertname: OrderflowSpansDropped
        eval_time: 11m
        exp_alerts:
          - exp_labels: { job: journal, reason: queue_full, severity: warning }
            exp_annotations:
              summary: "journal is dropping spans (queue_full). Fix the trace collector, give it more capacity, or sample with OTEL_TRACES_SAMPLER."

  - name: Shipping is on time when 4 orders in 100 take over a day
    interval: 1m
    input_series:
      - { series: 'orderflow_orders_time_to_ship_seconds_bucket{job="orders", instance="a", le="21600"}', values: 0+50x30 }
      - { series: 'orderflow_orders_time_to_ship_seconds_bucket{job="orders", instance="a", le="86400"}', values: 0+96x30 }
      - { series: 'orderflow_orders_time_to_ship_seconds_bucket{job="orders", instance="a", le="259200"}', values: 0+100x30 }
      - { series: 'orderflow_orders_time_to_ship_seconds_bucket{job="orders", instance="a", le="+Inf"}', values: 0+100x30 }
    alert_rule_test:
      - { alertname: OrderflowShippingSlow, eval_time: 25m, exp_alerts: [] }

  - name: Shipping is slow when 6 orders in 100 take over a day
    interval: 1m
    input_series:
      - { series: 'orderflow_orders_time_to_ship_seconds_bucket{job="orders", instance="a", le="21600"}', values: 0+50x30 }
      - { series: 'orderflow_orders_time_to_ship_seconds_bucket{job="orders", instance="a", le="86400"}', values: 0+94x30 }
      - { series: 'orderflow_orders_time_to_ship_seconds_bucket{job="orders", instance="a", le="259200"}', values: 0+100x30 }
      - { series: 'orderflow_orders_time_to_ship_seconds_bucket{job="orders", instance="a", le="+Inf"}', values: 0+100x30 }
    alert_rule_test:
      - alertname: OrderflowShippingSlow
        eval_time: 25m
        exp_alerts:
          - exp_labels: { job: orders, severity: warning }
            exp_annotations:
              summary: "Over 5% of orders ship later than promised. In GET /shipments, look for shipments that are waiting for the warehouse or the carrier."
