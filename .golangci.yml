version: "2"
linters:
  enable:
    - depguard
    - errorlint
    - lll
    - misspell
    - nolintlint
    - revive
    - unconvert
    - wastedassign
  settings:
    # Imports point down. From the bottom, the layers are internal/cpu and internal/timeleft; engine and picture;
    # internal/format and internal/opt; internal/input; internal/store; models; internal/registry and internal/textbook;
    # instances; internal/app; tui; and the command line, internal/cli.
    # Within internal/app, session is above report, tree, distribute, export and process, and below
    # teach and measure. Each rule lists what its layer may import of this module, or what it may not.
    depguard:
      rules:
        cpu:
          files: ["**/internal/cpu/**", "**/internal/timeleft/**", "!$test"]
          list-mode: lax
          deny: &module [{ pkg: github.com/fathom/fathom, desc: it is not in a lower layer }]
          allow: [&cpu github.com/fathom/fathom/internal/cpu]
        engine:
          files: ["${config-path}/engine/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*cpu, github.com/fathom/fathom/internal/timeleft, &engine github.com/fathom/fathom/engine]
        format:
          files: ["**/internal/format/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*engine, &picture github.com/fathom/fathom/picture, &format github.com/fathom/fathom/internal/format]
        opt:
          files: ["**/internal/opt/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*cpu, *engine, *format, &opt github.com/fathom/fathom/internal/opt]
        input:
          files: ["**/internal/input/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*format, &input github.com/fathom/fathom/internal/input]
        store:
          files: ["**/internal/store/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*engine, *format, *input, &store github.com/fathom/fathom/internal/store]
        models:
          files: ["${config-path}/models/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*cpu, *engine, *format, *opt, *store, *picture, github.com/fathom/fathom/models$,
            github.com/fathom/fathom/models/flowshop, # whose data the makespan model shares
            github.com/fathom/fathom/models/assembly] # and the stations model likewise
        registry:
          files: ["**/internal/registry/**"]
          list-mode: lax
          deny: *module
          allow: [*opt, github.com/fathom/fathom/models$]
        textbook:
          files: ["**/internal/textbook/**", "!$test"]
          list-mode: lax
          deny: [{ pkg: github.com/fathom/fathom, desc: a textbook problem uses only the public API }]
          allow: [github.com/fathom/fathom/models$, *picture, &textbook github.com/fathom/fathom/internal/textbook]
        program:
          files: ["**/internal/program/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*engine, *format, *opt, *input, *store, github.com/fathom/fathom/models$]
        starts-programs:
          files: ["$all", "!**/internal/cli/**", "!$test"]
          list-mode: lax
          deny: [{ pkg: github.com/fathom/fathom/internal/program, desc: only the command line starts a program }]
        instances:
          files: ["${config-path}/instances/**", "!$test"]
          list-mode: lax
          deny: *module
          allow: [*cpu, *format, *opt, *input, *store, *textbook, github.com/fathom/fathom/models,
            github.com/fathom/fathom/internal/registry, github.com/fathom/fathom/instances/internal]
        app:
          files: ["**/internal/app/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: github.com/fathom/fathom/tui, desc: only the command line opens the dashboard }
            - &cli { pkg: github.com/fathom/fathom/internal/cli, desc: it is the top layer }
        below-session:
          files: ["**/internal/app/{report,tree,distribute,export,process}/**", "**/record/{blockfile,recording,sweeplog}/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: github.com/fathom/fathom/internal/app/session, desc: it is in a higher layer }
            - &teach { pkg: github.com/fathom/fathom/internal/app/teach, desc: it is not in a lower layer }
            - &measure { pkg: github.com/fathom/fathom/internal/app/measure, desc: it is not in a lower layer }
        session:
          files: ["**/internal/app/session/**", "!$test"]
          list-mode: lax
          deny: [*teach, *measure]
        teach:
          files: ["**/internal/app/teach/**", "!$test"]
          list-mode: lax
          deny: [*measure]
        measure:
          files: ["**/internal/app/measure/**", "!$test"]
          list-mode: lax
          deny: [*teach]
        tui:
          files: ["${config-path}/tui/**", "!$test"]
          list-mode: lax
          deny:
            - *cli
            - { pkg: github.com/fathom/fathom/models/, desc: the dashboard knows no particular problem }
        checkpointtest:
          files: ["**/internal/checkpointtest/**"]
          list-mode: lax
          deny: [{ pkg: github.com/fathom/fathom/instances, desc: its test is of a program without that import }]
        examples:
          files: ["${config-path}/examples/**"]
          list-mode: lax
          deny: [{ pkg: github.com/fathom/fathom/internal, desc: an example must build in another module }]
    lll:
      line-length: 120
      tab-width: 4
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
