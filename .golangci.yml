version: "2"
linters:
  enable:
    - errorlint
    - misspell
    - nolintlint
    - revive
    - unconvert
    - wastedassign
  settings:
    misspell:
      ignore-rules: [ect] # earliest completion time
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: var-naming
        - name: indent-error-flow
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
