# Replicas that believe any asserted identity, one of them reachable past the
# proxy: so a test can tell the proxy's refusals from the server's.
services:
  gms1:
    environment: &trusting
      GMS_TRUSTED_PROXY: 0.0.0.0/0
  gms2:
    environment: *trusting
    ports: ["127.0.0.1::8080"]
