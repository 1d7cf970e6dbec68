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
# require_results.py. Unless KEEP is set the dumps are then removed, so that they cannot fail a plain `run`.
replay_external() {
    local dumps=corpus/external/$1 reports=reports/$1 status=0
    shift
    "$replay" run "$dumps" --no-expectations --report-dir "$reports" &&
        python3 scripts/require_results.py "$reports/results.json" "$@" || status=$?
    if [[ -z ${KEEP:-} ]]; then
        rm -rf "$dumps"
        [[ $status == 0 ]] || echo "Removed $dumps. To look into its cases, run the script again with KEEP=1." >&2
    fi
    return "$status"
}
