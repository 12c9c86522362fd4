# `make image` prepares the context: a static binary, CA roots and an empty
# folder. So the build pulls nothing and shares the Go build cache.
FROM scratch

LABEL org.opencontainers.image.title="gms" \
      org.opencontainers.image.source="https://github.com/mcx-gms/gms"

COPY ca-certificates.crt /etc/ssl/certs/
# A new volume takes its owner from this folder.
COPY --chown=65532:65532 data /data
COPY gms /usr/local/bin/gms

# With a read-only root, SQLite has nowhere else for its temporary files.
ENV GMS_LISTEN=:8080 GMS_DATA_DIR=/data SQLITE_TMPDIR=/data

USER 65532:65532
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=5s --timeout=5s --start-period=30s CMD ["gms", "health"]
ENTRYPOINT ["gms"]
CMD ["serve"]
