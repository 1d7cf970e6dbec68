# shellcheck shell=bash
# What the scripts share. Sourcing it moves to the repository's root, and sets:
#   replay     the binary: $GRAAL_REPLAY, or a fresh release build
#   JAVA_HOME  the JDK that capture uses
#   scratch    a folder that is removed on exit

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

replay=${GRAAL_REPLAY:-}
if [[ -z $replay ]]; then
    cargo build --release --locked --quiet
    replay=${CARGO_TARGET_DIR:-target}/release/graal-replay
fi
JAVA_HOME=$("$replay" java-home)
export JAVA_HOME
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Compiles harness-java/programs into $scratch/programs.
compile_programs() {
    "$JAVA_HOME/bin/javac" -Xlint:all -Werror -encoding UTF-8 \
        --add-exports java.base/jdk.internal.misc=ALL-UNNAMED \
        -d "$scratch/programs" harness-java/programs/*/*.java
}

# replay_external NAME REQUIREMENT...: replays corpus/external/NAME, and hands the requirements to
# require_results.py. The dumps are removed if they meet them, unless KEEP is set.
replay_external() {
    local dumps=corpus/external/$1 reports=reports/$1
    shift
    "$replay" run "$dumps" --no-expectations --report-dir "$reports"
    python3 scripts/require_results.py "$reports/results.json" "$@"
    [[ -n ${KEEP:-} ]] || rm -rf "$dumps"
}
