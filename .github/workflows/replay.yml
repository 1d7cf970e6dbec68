# Replays the corpus in shards, and merges them into one report. The job `report` is the gate.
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
      - uses: actions/checkout@v4
      - run: cargo build --release --locked
      - uses: actions/upload-artifact@v4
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
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: binary
      - name: Replay
        env:
          SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
        # A shard that wrote its results has done its job, whatever they say.
        run: |
          chmod +x graal-replay
          ./graal-replay run --shard "$SHARD" --report-dir shard || test -f shard/results.json
      - uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: shard

  report:
    needs: shard
    # A skipped job would count as passed, so this one runs and lets `merge` name the missing shard.
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: binary
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: shards
      - name: Merge
        run: |
          chmod +x graal-replay
          ./graal-replay merge shards/* --report-dir report
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: report
          path: report
      - name: Compare with the target branch
        if: ${{ !cancelled() && github.event_name == 'pull_request' }}
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          base=$(gh run list --workflow replay.yml --branch "$GITHUB_BASE_REF" --event push --status success \
            --limit 1 --json databaseId --jq '.[].databaseId')
          if [ -n "$base" ] && gh run download "$base" --name report --dir base; then
            ./graal-replay diff base report --markdown >> "$GITHUB_STEP_SUMMARY"
          else
            echo "The target branch has no report to compare with." >> "$GITHUB_STEP_SUMMARY"
          fi
