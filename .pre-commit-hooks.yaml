- id: lurcher-lint
  name: lurcher lint
  description: Check Mutt-ng, mutt and NeoMutt configuration files without running them.
  entry: lurcher lint
  language: system
  files: '(^|[/.])([Nn]eo)?[Mm]utt(ng)?rc([._-][^/]*)?$|(^|/)lurcherrc$|(^|/)\.?(neo)?mutt(ng)?/.*\.rc$'
  exclude: '\.(md|txt|html|json|ya?ml|vim|lua|nix|sh|py|[jt]s|[1-9])$'
  types: [text]
  # In one run, a sourced file is judged together with the file that sources it.
  require_serial: true
