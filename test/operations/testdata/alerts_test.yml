# Cases for `promtool test rules`. Each has one series that fires and one that must not.
rule_files: [../../../deploy/alerts.yml]
evaluation_interval: 1m
tests:
  - name: a lost quorum fires, and an election does not
    interval: 1m
    input_series:
      - {series: 'carewire_raft_quorum{job="carewire",instance="a"}', values: 1 0 0 0}
      - {series: 'carewire_raft_quorum{job="carewire",instance="b"}', values: 1 0 1 0}
    promql_expr_test:
      - expr: ALERTS{alertstate="firing"}
        eval_time: 3m
        exp_samples:
          - {labels: 'ALERTS{alertname="CarewireNoQuorum",alertstate="firing",severity="critical",job="carewire",instance="a"}', value: 1}

  - name: a stuck actor fires, and a slow one does not
    interval: 1m
    input_series:
      - {series: 'carewire_actor_longest_turn_seconds{job="carewire",instance="a",kind="user"}', values: 0+60x3}
      - {series: 'carewire_actor_longest_turn_seconds{job="carewire",instance="a",kind="call"}', values: 4 4 4 4}
    alert_rule_test:
      - alertname: CarewireActorStuck
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, job: carewire, instance: a, kind: user}
            exp_annotations:
              summary: A user actor on a is stuck in one message.
              remedy: Find it with `carewire actors top`, and run `carewire actors restart`.

  - name: a system that is down fires, and one that refuses tasks does not
    interval: 1m
    input_series:
      - {series: 'carewire_webhook_requests_total{job="carewire",organization="down",outcome="not_sent"}', values: 0+9x15}
      - {series: 'carewire_webhook_requests_total{job="carewire",organization="down",outcome="ok"}', values: 0+1x15}
      - {series: 'carewire_webhook_requests_total{job="carewire",organization="strict",outcome="refused"}', values: 0+9x15}
      - {series: 'carewire_webhook_requests_total{job="carewire",organization="strict",outcome="failed"}', values: 0+1x15}
    promql_expr_test:
      - expr: ALERTS{alertstate="firing"}
        eval_time: 15m
        exp_samples:
          - {labels: 'ALERTS{alertname="CarewireWebhooksFailing",alertstate="firing",severity="warning",job="carewire",organization="down"}', value: 1}

  - name: failing requests fire even among many probes, and failing probes do not
    interval: 1m
    input_series:
      - {series: 'carewire_http_requests_total{job="carewire",instance="a",route="POST /oauth/token",status="503"}', values: 0+2x10}
      - {series: 'carewire_http_requests_total{job="carewire",instance="a",route="GET /readyz",status="200"}', values: 0+600x10}
      - {series: 'carewire_http_requests_total{job="carewire",instance="b",route="POST /oauth/token",status="200"}', values: 0+2x10}
      - {series: 'carewire_http_requests_total{job="carewire",instance="b",route="GET /readyz",status="503"}', values: 0+600x10}
    promql_expr_test:
      - expr: ALERTS{alertstate="firing"}
        eval_time: 10m
        exp_samples:
          - {labels: 'ALERTS{alertname="CarewireRequestsFailing",alertstate="firing",severity="critical",job="carewire",instance="a"}', value: 1}

  - name: a backup that is days old fires, and last night's does not
    interval: 30s
    input_series:
      - {series: 'carewire_backup_last_success_timestamp_seconds{job="carewire",instance="a"}', values: -200000x130}
      - {series: 'carewire_backup_last_success_timestamp_seconds{job="carewire",instance="b"}', values: -80000x130}
    promql_expr_test:
      - expr: ALERTS{alertstate="firing"}
        eval_time: 62m
        exp_samples:
          - {labels: 'ALERTS{alertname="CarewireBackupOverdue",alertstate="firing",severity="warning",job="carewire",instance="a"}', value: 1}

  - name: a scrub that never ends fires, and one after another does not
    interval: 1m
    input_series:
      - {series: 'carewire_scrub_pending{job="carewire",instance="a"}', values: 1x370}
      - {series: 'carewire_scrub_pending{job="carewire",instance="b"}', values: 1x200 0 1x170}
    promql_expr_test:
      - expr: ALERTS{alertstate="firing"}
        eval_time: 365m
        exp_samples:
          - {labels: 'ALERTS{alertname="CarewireScrubOverdue",alertstate="firing",severity="warning",job="carewire",instance="a"}', value: 1}
