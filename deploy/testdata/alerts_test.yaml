# For `promtool test rules`. Each alert fires for the replica "ill", and not for the replica "well".
rule_files: [../prometheus/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="gms",instance="ill"}', values: 1 1 0x10}
      - {series: 'up{job="gms",instance="well"}', values: 1 0 1x10}
    alert_rule_test:
      - alertname: GmsDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: {job: gms, instance: ill, severity: critical}
            exp_annotations:
              summary: The replica does not answer.
  - interval: 1m
    input_series:
      - {series: 'gms_log_lag_seconds{job="gms",instance="ill"}', values: 0+60x10}
      - {series: 'gms_log_lag_seconds{job="gms",instance="well"}', values: 0.5x10}
    alert_rule_test:
      - alertname: GmsDatabaseUnreachable
        eval_time: 5m
        exp_alerts:
          - exp_labels: {job: gms, instance: ill, severity: critical}
            exp_annotations:
              summary: The replica cannot catch up with the database.
  - interval: 1m
    input_series:
      - {series: 'gms_stale_answers_total{job="gms",instance="ill"}', values: 0 0 0 5x7}
      - {series: 'gms_stale_answers_total{job="gms",instance="well"}', values: 5x10}
    alert_rule_test:
      - alertname: GmsServingStale
        eval_time: 5m
        exp_alerts:
          - exp_labels: {job: gms, instance: ill, severity: critical}
            exp_annotations:
              summary: The replica answers from its cache, so removals made elsewhere are not seen.
  - interval: 1m
    input_series:
      - {series: 'gms_requests_total{job="gms",instance="ill",front="xcap",status="200"}', values: 0+1000x10}
      - {series: 'gms_requests_total{job="gms",instance="ill",front="sip",status="503"}', values: 0+20x10}
      - {series: 'gms_requests_total{job="gms",instance="well",front="xcap",status="200"}', values: 0+1000x10}
      - {series: 'gms_requests_total{job="gms",instance="well",front="xcap",status="503"}', values: 0+5x10}
      - {series: 'gms_requests_total{job="gms",instance="well",front="xcap",status="403"}', values: 0+500x10}
      - {series: 'gms_requests_total{job="gms",instance="well",front="other",status="503"}', values: 0+500x10}
    alert_rule_test:
      - alertname: GmsFailingRequests
        eval_time: 10m
        exp_alerts:
          - exp_labels: {job: gms, instance: ill, severity: warning}
            exp_annotations:
              summary: Over 1% of requests get a 5xx status. The log has the cause, which may be overload.
  - interval: 1m
    input_series:
      - {series: 'gms_issuer_up{job="gms",instance="ill"}', values: 0x10}
      - {series: 'gms_issuer_up{job="gms",instance="well"}', values: 1 0 0 0 1x6}
    alert_rule_test:
      - alertname: GmsIssuerDown
        eval_time: 8m
        exp_alerts:
          - exp_labels: {job: gms, instance: ill, severity: warning}
            exp_annotations:
              summary: The issuer's keys cannot be fetched, so new and withdrawn keys go unnoticed.
  - interval: 1m
    input_series:
      - {series: 'gms_issuer_keys{job="gms",instance="ill"}', values: 0x10}
      - {series: 'gms_issuer_keys{job="gms",instance="well"}', values: 0 2x10}
    alert_rule_test:
      - alertname: GmsNoIssuerKeys
        eval_time: 5m
        exp_alerts:
          - exp_labels: {job: gms, instance: ill, severity: critical}
            exp_annotations:
              summary: The replica has no key of the issuer, and accepts none of its tokens.
  - interval: 1m
    input_series:
      - {series: 'gms_certificate_remaining_seconds{job="gms",instance="ill"}', values: 1200000-60x10}
      - {series: 'gms_certificate_remaining_seconds{job="gms",instance="well"}', values: 1300000-60x10}
    alert_rule_test:
      - alertname: GmsCertificateExpiresSoon
        eval_time: 8m
        exp_alerts:
          - exp_labels: {job: gms, instance: ill, severity: warning}
            exp_annotations:
              summary: The TLS certificate expires within 14 days.
  - interval: 1m
    input_series:
      - {series: 'gms_certificate_remaining_seconds{job="gms",instance="ill"}', values: 60-60x10}
      - {series: 'gms_certificate_remaining_seconds{job="gms",instance="well"}', values: 180000-60x10}
    alert_rule_test:
      - alertname: GmsCertificateExpiring
        eval_time: 8m
        exp_alerts:
          - exp_labels: {job: gms, instance: ill, severity: critical}
            exp_annotations:
              summary: The TLS certificate expires within 2 days, or has expired.
  - interval: 1m
    input_series:
      - {series: 'gms_keys_available{job="gms",instance="ill"}', values: 0x10}
      - {series: 'gms_keys_available{job="gms",instance="well"}', values: 0 1x10}
    alert_rule_test:
      - alertname: GmsNoGroupKeys
        eval_time: 5m
        exp_alerts:
          - exp_labels: {job: gms, instance: ill, severity: critical}
            exp_annotations:
              summary: The replica hands out no group keys. /readyz has the cause.
  - interval: 1m
    input_series:
      - {series: 'gms_signing_keys_remaining_seconds{job="gms",instance="ill"}', values: 80000-60x20}
      - {series: 'gms_signing_keys_remaining_seconds{job="gms",instance="well"}', values: 2592000-60x20}
    alert_rule_test:
      - alertname: GmsSigningKeysEndSoon
        eval_time: 20m
        exp_alerts:
          - exp_labels: {job: gms, instance: ill, severity: warning}
            exp_annotations:
              summary: The signing keys end within a day, and the KMS has given no later ones.
  - interval: 1m
    input_series:
      - {series: 'gms_broken_exports_total{job="gms",instance="ill"}', values: 0 0 1x8}
      - {series: 'gms_broken_exports_total{job="gms",instance="well"}', values: 1x10}
    alert_rule_test:
      - alertname: GmsExportBroken
        eval_time: 5m
        exp_alerts:
          - exp_labels: {job: gms, instance: ill, severity: warning}
            exp_annotations:
              summary: An export broke off, so its file is not a backup.
