version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - forbidigo
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
  settings:
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^os\.(Rename|Remove|RemoveAll)$
          msg: it fails on Windows while a file is open; use atomicfile's
  exclusions:
    rules:
      - linters: [forbidigo]
        path: (_test\.go$|^bench/|^internal/testing/|^internal/atomicfile/retry\.go$)
    presets:
      - std-error-handling
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
