- id: muc-lint
  name: muc-lint
  description: Show the constraints of a model that clash
  language: python
  entry: muc-lint --changed
  files: (?i)\.(csp|mzn|dzn|json|mzp|xml(\.(gz|xz|lzma))?)$|(^|/)(muc-lint|pyproject)\.toml$
  # One process sees all of the files, so that a model is checked once. It runs them in parallel.
  require_serial: true
  # pre-commit passes on no deleted file and no submodule, so muc-lint asks git for those.
  always_run: true
  # Otherwise, a model that is undecided or not checked would show as just "Passed".
  verbose: true
