# The hooks lint the whole project: a change to a write can break a read in a file that is not part of the commit.
- id: unerase
  name: unerase
  description: Finds where a Rust program erases a type and guesses it back
  entry: unerase lint
  language: rust
  files: (\.rs|(^|/)(Cargo|unerase)\.toml)$
  pass_filenames: false
- id: unerase-system
  name: unerase
  description: The same, with the unerase that is already on the PATH
  entry: unerase lint
  language: system
  files: (\.rs|(^|/)(Cargo|unerase)\.toml)$
  pass_filenames: false
