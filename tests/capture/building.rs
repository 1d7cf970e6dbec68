//! Building the agent into the cache, mostly with a shell script in Maven's place.

use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::support::*;

const BUILDS: &str = r#"echo run >>"$WORK/runs"; sleep 1; mkdir target; touch target/graal-replay-agent.jar"#;

/// Has `agent-flags` build into a new cache in `work`, with `script` as `mvn`.
fn with_maven(work: &Path, script: &str) -> Command {
    fs::write(work.join("mvn"), format!("#!/bin/sh\n{script}\n")).unwrap();
    fs::set_permissions(work.join("mvn"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = agent_flags(work);
    command.env("PATH", format!("{}:{}", work.display(), env::var("PATH").unwrap())).env("WORK", work);
    command
}

fn agent_flags(work: &Path) -> Command {
    let mut command = replay();
    command.env("GRAAL_REPLAY_CACHE", work.join("cache")).args(["agent-flags", "--out"]).arg(work.join("out"));
    command
}

#[test]
fn builds_once_for_many_users_at_a_time() {
    let work = tempfile::tempdir().unwrap();
    let commands = [(); 3].map(|()| with_maven(work.path(), BUILDS));
    std::thread::scope(|threads| {
        for mut command in commands {
            threads.spawn(move || finish(&mut command).succeeded().said("-javaagent:"));
        }
    });
    assert_eq!(fs::read_to_string(work.path().join("runs")).unwrap(), "run\n");
}

#[test]
fn a_killed_or_failed_build_leaves_nothing_in_the_way() {
    let work = tempfile::tempdir().unwrap();
    let hangs = r#"mkdir target; echo $$ >"$WORK/pid"; sleep 600"#;
    let mut killed = with_maven(work.path(), hangs).stderr(Stdio::null()).spawn().unwrap();
    let maven = Announced::wait_for(&work.path().join("pid"));
    killed.kill().unwrap();
    killed.wait().unwrap();
    maven.assert_ends();

    let fails = "mkdir target; echo no route; exit 1";
    finish(&mut with_maven(work.path(), fails)).exited(2).said("Maven could not build").said("no route");
    finish(&mut with_maven(work.path(), BUILDS)).succeeded().said("-javaagent:");
}

#[test]
fn a_mavenrc_gives_its_settings_but_not_its_jdk() {
    let work = tempfile::tempdir().unwrap();
    let jdk = finish(replay().arg("java-home")).succeeded().stdout;
    fs::write(work.path().join(".mavenrc"), "JAVA_HOME=/old/jdk\nMAVEN_OPTS=-Dproxy\n").unwrap();
    let tells = r#"[ -n "$MAVEN_SKIP_RC" ] || . "$HOME/.mavenrc"; echo "$MAVEN_OPTS on $JAVA_HOME"; exit 1"#;
    finish(
        with_maven(work.path(), tells)
            .env("HOME", work.path())
            .env("JAVA_HOME", jdk.trim_end())
            .env_remove("MAVEN_SKIP_RC"),
    )
    .said(&format!("-Dproxy on {jdk}"));
}

#[test]
fn says_what_to_install() {
    let work = tempfile::tempdir().unwrap();
    let jdk = finish(replay().arg("java-home")).succeeded().stdout;
    finish(agent_flags(work.path()).env("PATH", work.path()).env("JAVA_HOME", jdk.trim_end()).env_remove("MAVEN_HOME"))
        .exited(2)
        .said("apt install maven");
    finish(agent_flags(work.path()).arg("--java-home").arg(work.path())).exited(2).said("needs a JDK 25");
}

#[test]
fn the_cache_may_have_any_name() {
    let (work, out) = (folder(), folder());
    let cache = work.path().join("cache");
    symlink(agent_folder().parent().unwrap(), &cache).unwrap();
    finish(capture(out.path(), &["suite.nested.FiveTest"]).env("GRAAL_REPLAY_CACHE", cache)).succeeded();
    assert_all_pass(out.path(), 3);
}
