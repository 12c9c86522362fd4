# Prometheus alert rules for gms. Scrape each replica under the job name "gms". See docs/guides/operations.md.
groups:
  - name: gms
    rules:
      - alert: GmsDown
        expr: up{job="gms"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The replica does not answer.
      - alert: GmsDatabaseUnreachable
        expr: gms_log_lag_seconds > 15
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: The replica cannot catch up with the database.
      - alert: GmsServingStale
        expr: increase(gms_stale_answers_total[5m]) > 0
        labels: {severity: critical}
        annotations:
          summary: The replica answers from its cache, so removals made elsewhere are not seen.
      - alert: GmsFailingRequests
        expr: >-
          sum without (front, method, status) (rate(gms_requests_total{front!="other",status=~"5.."}[5m]))
          > 0.01 * sum without (front, method, status) (rate(gms_requests_total{front!="other"}[5m]))
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Over 1% of requests get a 5xx status. The log has the cause, which may be overload.
      - alert: GmsIssuerDown
        expr: gms_issuer_up == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The issuer's keys cannot be fetched, so new and withdrawn keys go unnoticed.
      - alert: GmsNoIssuerKeys
        expr: gms_issuer_keys == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The replica has no key of the issuer, and accepts none of its tokens.
      - alert: GmsCertificateExpiresSoon
        expr: gms_certificate_remaining_seconds < 14 * 86400
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The TLS certificate expires within 14 days.
      - alert: GmsCertificateExpiring
        expr: gms_certificate_remaining_seconds < 2 * 86400
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The TLS certificate expires within 2 days, or has expired.
      - alert: GmsNoGroupKeys
        expr: gms_keys_available == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The replica hands out no group keys. /readyz has the cause.
      - alert: GmsSigningKeysEndSoon
        expr: gms_signing_keys_remaining_seconds < 86400
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The signing keys end within a day, and the KMS has given no later ones.
      - alert: GmsExportBroken
        expr: increase(gms_broken_exports_total[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: An export broke off, so its file is not a backup.
