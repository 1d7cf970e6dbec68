# Two gates: `report` merges the shards of the corpus, and `compiler` captures afresh with a build of Graal.
# For a pull request, `compare` sets both against the target branch.
name: replay

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read
  actions: read

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - run: cargo build --release --locked
      - uses: actions/upload-artifact@v7
        with:
          name: binary
          path: target/release/graal-replay

  shard:
    needs: build
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v8
        with:
          name: binary
      - name: Replay
        env:
          PART: ${{ matrix.shard }}
          SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
        # A shard that wrote its results has done its job, whatever they say.
        run: |
          chmod +x graal-replay
          ./graal-replay run --shard "$SHARD" --report-dir "shards/$PART" || test -f "shards/$PART/results.json"
      - uses: actions/upload-artifact@v7
        with:
          name: shard-${{ matrix.shard }}
          path: shards

  report:
    needs: shard
    # A skipped job would count as passed, so this one runs and lets `merge` name the missing shard.
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: binary
      - uses: actions/download-artifact@v8
        with:
          pattern: shard-*
          path: shards
          # Each artifact brings its own folder, since a lone one is not given any.
          merge-multiple: true
      - name: Merge
        run: |
          chmod +x graal-replay
          ./graal-replay merge shards/* --report-dir report
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: report
          path: report

  compiler:
    needs: build
    runs-on: ubuntu-latest
    env:
      # Whatever --graal takes. For your own build, add a step that makes it, and name its folder here.
      GRAAL: 25.0.2
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-java@v6
        with:
          distribution: temurin
          java-version: 25
      - uses: actions/download-artifact@v8
        with:
          name: binary
      - name: Capture
        # A checkout brings its own tests. With one, `--package jdk.graal.compiler.jtt` replaces all from --class-path on.
        run: |
          chmod +x graal-replay
          javac -d programs -sourcepath harness-java/programs harness-java/programs/drivers/OptimizedDriver.java
          ./graal-replay capture --graal "$GRAAL" --phases --portable --out dumps \
            --class-path programs --record 'optimized.*' --machine-code drivers.OptimizedDriver
      - name: Replay
        run: >
          ./graal-replay run dumps --check-stamps --explore 200 --require-stage compiled
          --expectations corpus/expectations.toml --report-dir report
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: compiler
          path: report

  compare:
    needs: [report, compiler]
    if: ${{ !cancelled() && github.event_name == 'pull_request' }}
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        artifact: [report, compiler]
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: binary
      - uses: actions/download-artifact@v8
        with:
          name: ${{ matrix.artifact }}
          path: new
      - name: Compare with the target branch
        env:
          ARTIFACT: ${{ matrix.artifact }}
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        # The target branch may lack this workflow, a run of it, or that run's artifact.
        run: |
          chmod +x graal-replay
          if run=$(gh run list --workflow replay.yml --branch "$GITHUB_BASE_REF" --event push --status success \
            --limit 1 --json databaseId --jq '.[].databaseId') &&
            [ -n "$run" ] && gh run download "$run" --name "$ARTIFACT" --dir old; then
            ./graal-replay diff old new --markdown >> "$GITHUB_STEP_SUMMARY"
          else
            echo "The target branch has no report to compare with." >> "$GITHUB_STEP_SUMMARY"
          fi
