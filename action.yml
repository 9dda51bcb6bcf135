name: Unerase
description: Finds where a Rust program erases a type and guesses it back, and annotates the pull request
branding:
  icon: type
  color: orange
inputs:
  args:
    description: More arguments for `unerase lint`, split at spaces and line ends
    default: ""
  format:
    description: The form of the report
    default: github
  working-directory:
    description: The folder to run in
    default: .
runs:
  using: composite
  steps:
    - name: Name this version of Unerase
      id: source
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        hash=$(find Cargo.* src analysis project rules server -type f | LC_ALL=C sort | git hash-object --stdin-paths | git hash-object --stdin)
        echo "hash=$hash" >>"$GITHUB_OUTPUT"
    - id: cache
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/unerase
        key: unerase-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.hash }}
    - name: Build Unerase
      if: steps.cache.outputs.cache-hit != 'true'
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        rust=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
        RUSTFLAGS= rustup run --install "$rust" cargo install --locked --path . --root "$RUNNER_TEMP/unerase"
    # Saved at once, since a job that fails on a finding would save nothing at its end.
    - if: steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/unerase
        key: ${{ steps.cache.outputs.cache-primary-key }}
    - name: Lint
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        ARGS: ${{ inputs.args }}
        FORMAT: ${{ inputs.format }}
      run: |
        set -f
        "$RUNNER_TEMP/unerase/bin/unerase" lint --format "$FORMAT" $ARGS
