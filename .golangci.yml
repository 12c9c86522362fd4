version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - nilnesserr
    - nolintlint
    - rowserrcheck
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    # The import rules of docs/internals/architecture.md. Each family may import only those that stand before it.
    depguard:
      rules:
        public:
          files: ["**/api/**", "**/migrations/**", "!$test"]
          list-mode: lax
          allow: [github.com/mcx-gms/gms/internal/uri/canonical]
          deny: [{pkg: github.com/mcx-gms/gms/internal, desc: "api and migrations import nothing internal but uri/canonical"}]
        open-to-all:
          files: ["**/internal/uri/**", "**/internal/refusal/**", "**/internal/when/**", "**/internal/overlap/**", "!$test"]
          list-mode: lax
          allow: [github.com/mcx-gms/gms/internal/uri]
          deny: [{pkg: github.com/mcx-gms/gms, desc: "uri, refusal, when and overlap import no other package of gms"}]
        tests-only:
          files: ["**/internal/testenv/promised/**", "!$test"]
          deny:
            - &xml {pkg: github.com/mcx-gms/gms/internal/xml}
            - &auth {pkg: github.com/mcx-gms/gms/internal/auth}
            - &rules {pkg: github.com/mcx-gms/gms/internal/rules}
            - &reslist {pkg: github.com/mcx-gms/gms/internal/reslist}
            - &xcap {pkg: github.com/mcx-gms/gms/internal/xcap}
            - &configdoc {pkg: github.com/mcx-gms/gms/internal/configdoc}
            - &groupdoc {pkg: github.com/mcx-gms/gms/internal/groupdoc}
            - &mo {pkg: github.com/mcx-gms/gms/internal/mo}
            - &store {pkg: github.com/mcx-gms/gms/internal/store}
            - &replica {pkg: github.com/mcx-gms/gms/internal/replica}
            - &xdm {pkg: github.com/mcx-gms/gms/internal/xdm}
            - &groups {pkg: github.com/mcx-gms/gms/internal/groups}
            - &users {pkg: github.com/mcx-gms/gms/internal/users}
            - &activity {pkg: github.com/mcx-gms/gms/internal/activity}
            - &keys {pkg: github.com/mcx-gms/gms/internal/keys}
            - &files {pkg: github.com/mcx-gms/gms/internal/files}
            - &importer {pkg: github.com/mcx-gms/gms/internal/importer}
            - &demo {pkg: github.com/mcx-gms/gms/internal/demo}
            - &notify {pkg: github.com/mcx-gms/gms/internal/notify}
            - &server {pkg: github.com/mcx-gms/gms/internal/server}
        xml:
          files: ["**/internal/xml/**", "!$test"]
          deny: [*auth, *rules, *reslist, *xcap, *configdoc, *groupdoc, *mo, *store, *replica, *xdm, *groups, *users, *activity, *keys, *files, *importer, *demo, *notify, *server]
        auth:
          files: ["**/internal/auth/**", "!$test"]
          deny: [*rules, *reslist, *xcap, *configdoc, *groupdoc, *mo, *store, *replica, *xdm, *groups, *users, *activity, *keys, *files, *importer, *demo, *notify, *server]
        rules:
          files: ["**/internal/rules/**", "!$test"]
          deny: [*reslist, *xcap, *configdoc, *groupdoc, *mo, *store, *replica, *xdm, *groups, *users, *activity, *keys, *files, *importer, *demo, *notify, *server]
        reslist:
          files: ["**/internal/reslist/**", "!$test"]
          deny: [*xcap, *configdoc, *groupdoc, *mo, *store, *replica, *xdm, *groups, *users, *activity, *keys, *files, *importer, *demo, *notify, *server]
        xcap:
          files: ["**/internal/xcap/**", "!$test"]
          deny: [*configdoc, *groupdoc, *mo, *store, *replica, *xdm, *groups, *users, *activity, *keys, *files, *importer, *demo, *notify, *server]
        configdoc:
          files: ["**/internal/configdoc/**", "!$test"]
          deny: [*groupdoc, *mo, *store, *replica, *xdm, *groups, *users, *activity, *keys, *files, *importer, *demo, *notify, *server]
        groupdoc:
          files: ["**/internal/groupdoc/**", "!$test"]
          deny: [*mo, *store, *replica, *xdm, *groups, *users, *activity, *keys, *files, *importer, *demo, *notify, *server]
        mo:
          files: ["**/internal/mo/**", "!$test"]
          deny: [*store, *replica, *xdm, *groups, *users, *activity, *keys, *files, *importer, *demo, *notify, *server]
        store:
          files: ["**/internal/store/**", "!$test"]
          deny: [*xml, *auth, *rules, *reslist, *xcap, *configdoc, *groupdoc, *mo, *replica, *xdm, *groups, *users, *activity, *keys, *files, *importer, *demo, *notify, *server, {pkg: github.com/mcx-gms/gms/api/client}]
        replica:
          files: ["**/internal/replica/**", "!$test"]
          deny: [*xml, *auth, *rules, *reslist, *xcap, *configdoc, *groupdoc, *mo, *xdm, *groups, *users, *activity, *keys, *files, *importer, *demo, *notify, *server, {pkg: github.com/mcx-gms/gms/api/client}]
        xdm:
          files: ["**/internal/xdm/**", "!$test"]
          deny: [*groupdoc, *mo, *groups, *users, *activity, *keys, *files, *importer, *demo, *notify, *server, {pkg: github.com/mcx-gms/gms/api/client}]
        groups:
          files: ["**/internal/groups/**", "!$test"]
          deny: [*users, *activity, *keys, *files, *importer, *demo, *notify, *server]
        users:
          files: ["**/internal/users/**", "!$test"]
          deny: [*store, *activity, *keys, *files, *importer, *demo, *notify, *server]
        userdoc:
          files: ["**/internal/users/userdoc/**", "!$test"]
          deny: [*replica, *xdm, *groups]
        activity:
          files: ["**/internal/activity/**", "!$test"]
          deny: [*keys, *files, *importer, *demo, *notify, *server]
        keys:
          files: ["**/internal/keys/**", "!$test"]
          deny: [*files, *importer, *demo, *notify, *server]
        kms:
          files: ["**/internal/keys/kms/**", "!$test"]
          deny: [*store, *replica, *xdm, *groups, *users]
        mikey:
          files: ["**/internal/mikey/**", "!$test"]
          list-mode: lax
          allow: [github.com/mcx-gms/gms/internal/mikey]
          deny: [{pkg: github.com/mcx-gms/gms, desc: "mikey is pure functions, and imports no other package of gms"}]
        files:
          files: ["**/internal/files/**", "!$test"]
          list-mode: lax
          allow: [github.com/mcx-gms/gms/internal/users/userdoc]
          deny: [*store, *replica, *xdm, *groups, *users, *activity, *keys, *importer, *demo, *notify, *server]
        importer:
          files: ["**/internal/importer/**", "!$test"]
          deny: [*demo, *notify, *server]
        demo:
          files: ["**/internal/demo/**", "!$test"]
          deny: [*notify, *server]
        notify:
          files: ["**/internal/notify/**", "!$test"]
          deny: [*server]
    errcheck:
      # Closing what was only read loses nothing.
      exclude-functions:
        - (io.ReadCloser).Close
        - (*database/sql.Rows).Close
    nolintlint:
      require-explanation: true
      require-specific: true

formatters:
  enable:
    - gofmt
    - goimports

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
