//! Re-saved, damaged, oversized and hostile files.

use crate::support::*;
use serde_json::{Value, json};

const LONG: u32 = 100_000;

fn sample() -> Value {
    doubling(&[case("a", 1, 2), case("b", 2, 5)])
}

/// The JSON with the keys of every object in falling order.
fn reversed(json: &Value) -> String {
    match json {
        Value::Array(items) => format!("[{}]", items.iter().map(reversed).collect::<Vec<_>>().join(",")),
        Value::Object(map) => {
            let entries = map.iter().rev().map(|(key, entry)| format!("{}:{}", json!(key), reversed(entry)));
            format!("{{{}}}", entries.collect::<Vec<_>>().join(","))
        }
        _ => json.to_string(),
    }
}

#[test]
fn a_resaved_dump_gives_the_same_verdicts() {
    let windows = format!("\u{feff}{:#}\n", sample()).replace('\n', "\r\n");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let escaped = sample().to_string().replace("demo.", "d\\u0065mo.");
    for bytes in [
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        windows.clone().into(),
        reversed(&sample()).into(),
        escaped.into(),
    ] {
        let scratch = Scratch::new();
        scratch.write("corpus/SAMPLE.JSON", bytes);
        assert_eq!(scratch.verdicts("corpus"), "a=pass b=mismatch");
    }
}

#[test]
fn a_file_that_is_no_dump_is_invalid_with_its_cause_and_the_rest_still_run() {
    let scratch = Scratch::new();
    let whole = format!("{:#}", sample());
    let deep = whole.replace("\"index\": 0", &format!("\"index\": {}{}", "[".repeat(100_000), "]".repeat(100_000)));
    let crowded = whole.replace("\"cases\": [", &format!("\"cases\": [{}", "{},".repeat(4_000_000)));
    let files: [(&str, &[u8], &str); 10] = [
        ("crowded", crowded.as_bytes(), "limit of 4000000 JSON objects"),
        ("quoted", b"{\"format\": \"1\", \"cases\": []}", "expected u32 at line 1"),
        ("empty", b"", "empty"),
        ("cut", &whole.as_bytes()[..whole.len() / 2], "cut short: EOF while parsing"),
        ("foreign", b"{\"name\": \"left-pad\"}", "not a dump"),
        ("newer", b"{\"cases\": {}, \"format\": 4}", "format 4"),
        ("binary", b"\x89PNG\r\n\x1a\n", "line 1 is not UTF-8"),
        ("typo", b"{\"format\": 1,\n\"cases\": [}", "line 2 column 11"),
        ("deep", deep.as_bytes(), "recursion limit"),
        ("huge", b"", "larger than the limit"),
    ];
    files.iter().for_each(|(name, bytes, _)| scratch.write(&format!("corpus/{name}.json"), bytes));
    std::fs::File::create(scratch.path("corpus/huge.json")).unwrap().set_len(1 << 32).unwrap();
    scratch.write("corpus/whole.json", &whole);
    let cases = scratch.replay("corpus");
    assert_eq!(cases.iter().filter(|case| case["verdict"] != "invalid").count(), 2);
    for (name, _, cause) in files {
        let entry = cases.iter().find(|case| text(&case["file"]).ends_with(&format!("{name}.json"))).unwrap();
        assert!(entry["verdict"] == "invalid" && text(&entry["reason"]).contains(cause), "{entry}");
    }
}

#[test]
fn names_in_a_dump_lead_to_no_file_outside_the_given_folders() {
    let scratch = Scratch::new();
    let outside = scratch.path("escaped").display().to_string();
    let hostile = ["../../escaped", outside.as_str(), "..\\..\\escaped", ".."].map(|name| {
        let mut case = case(name, 1, 3);
        case["test"] = json!(name);
        case
    });
    scratch.write_json("a/b/in/..json.json", &doubling(&hostile));
    scratch.run(&["add", "a/b/in/..json.json", "--corpus", "a/b/corpus"]).is(0);
    scratch.run(&["run", "a/b/corpus", "--report-dir", "a/b/reports"]).is(1);
    scratch.run(&["export", "a/b/corpus", "--out", "a/b/theories"]).is(0).says("Exported 4 cases");
    scratch.run(&["reduce", "../", "a/b/corpus", "--out", "a/b/in/small.json"]).is(0);
    let folders = ["in", "corpus", "reports", "theories"].map(|folder| format!("a/b/{folder}"));
    let strays: Vec<_> =
        scratch.files("").into_keys().filter(|path| !folders.iter().any(|f| path.starts_with(f))).collect();
    assert!(strays.is_empty(), "{strays:?}");
}

#[cfg(unix)]
#[test]
fn symbolic_links_are_neither_followed_nor_written_through() {
    let scratch = Scratch::new();
    scratch.write_json("corpus/sample.json", &sample());
    scratch.write_json("outside/new.json", &doubling(&[case("c", 3, 6)]));
    let before = scratch.files("outside");
    for (link, target) in
        [("loop", "."), ("self.json", "self.json"), ("out", "../outside"), ("new.json", "../outside/new.json")]
    {
        std::os::unix::fs::symlink(target, scratch.path("corpus").join(link)).unwrap();
    }
    assert_eq!(scratch.verdicts("corpus"), "a=pass b=mismatch");
    scratch.write_json("new.json", &doubling(&[case("c", 3, 7)]));
    scratch.run(&["add", "new.json", "--replace"]).is(0).says("1 new case");
    assert_eq!(scratch.files("outside"), before);
    scratch.run(&["run", "corpus/self.json"]).is(2).says("self.json");
}

/// Gives a dump with the one case `x` to each command, with 2 GiB of address space where the system can limit that.
/// Returns the case's result.
fn ends_as(dump: &Value, verdict: &str) -> Value {
    let scratch = Scratch::new();
    scratch.write_json("corpus/x.json", dump);
    let run = |args: &[&str]| {
        let mut command = scratch.command(args);
        if cfg!(target_os = "linux") {
            command = std::process::Command::new("sh");
            command
                .args(["-c", "ulimit -v 2097152 && exec \"$@\"", "sh", BINARY])
                .args(args)
                .current_dir(scratch.path(""));
        }
        // Each thread reserves address space of its own.
        Exit::of(command.args(["--max-steps", "3000000"]).env("RAYON_NUM_THREADS", "2").env("MALLOC_ARENA_MAX", "2"))
    };
    run(&["run", "--jobs", "2"]).is(matches!(verdict, "mismatch" | "invalid").into());
    let result = scratch.json("reports/results.json")["cases"][0].take();
    assert_eq!(result["verdict"], verdict, "{}", result["reason"]);
    run(&["show", "x"]).says(verdict).is(0);
    run(&["reduce", "x", "--out", "small.json"]).is(if verdict == "mismatch" { 0 } else { 2 }).says(verdict);
    if verdict != "mismatch" {
        run(&["extract", "x", "--out", "one.json"]).is(0).says(verdict);
    }
    run(&["export", "corpus", "--out", "theories"]).is(0);
    result
}

#[test]
fn an_endless_loop_is_exhausted() {
    let header = json!({"id": 3, "kind": "LoopBeginNode", "in": {"ends": [2]}, "to": {"next": 4}});
    let back = json!({"id": 4, "kind": "LoopEndNode", "in": {"loopBegin": 3}, "data": {"endIndex": 0}});
    ends_as(&dump(&[case("x", 1, 1)], [json!({"id": 2, "kind": "EndNode"}), header, back]), "exhausted");
}

#[test]
fn endless_recursion_is_exhausted() {
    ends_as(&dump(&[case("x", 1, 1)], call(2, METHOD, 1, 4).into_iter().chain([returning(4, 2)])), "exhausted");
}

#[test]
fn control_that_runs_into_a_condition_is_invalid() {
    ends_as(
        &dump(&[case("x", 1, 1)], [json!({"id": 2, "kind": "IntegerBelowNode", "in": {"x": 1, "y": 1}})]),
        "invalid",
    );
}

#[test]
fn a_huge_array_is_exhausted() {
    let array = json!({"id": 2, "kind": "NewArrayNode", "stamp": "ref", "in": {"length": 1}, "to": {"next": 3},
                       "data": {"elementType": "long", "fillContents": true}});
    ends_as(&dump(&[case("x", 2_000_000_000, 1)], [array, returning(3, 1)]), "exhausted");
}

#[test]
fn a_very_deep_expression_is_evaluated() {
    let sums = (4..4 + LONG).map(|id| binary(id, "AddNode", id - 1, 1));
    let nodes: Vec<_> = [returning(2, 3 + LONG), constant(3, 0)].into_iter().chain(sums).collect();
    let result = ends_as(&dump(&[case("x", 2, 0)], nodes), "mismatch");
    assert_eq!(result["difference"]["actual"], (2 * LONG).to_string());
}

#[test]
fn a_very_long_list_is_compared_to_its_end() {
    let method = "demo.Sample.same(Ldemo/Link;)Ldemo/Link;";
    let link = |number: u32| {
        let next = if number < LONG { json!(format!("@{}", number + 1)) } else { Value::Null };
        (format!("@{number}"), json!({"class": "demo.Link", "fields": {"next": next}}))
    };
    let mut dump = dump(&[case("x", 0, 0)], [returning(2, 1)]);
    dump["graphs"]["g"][1]["stamp"] = json!("ref");
    dump["methods"] = json!({method: {"graph": "g"}});
    dump["classes"]["demo.Link"] =
        json!({"super": "java.lang.Object", "size": 16, "fields": [{"name": "next", "type": "ref", "offset": 12}]});
    let heap: serde_json::Map<_, _> = (1..=LONG).map(link).collect();
    dump["cases"][0] =
        json!({"id": "x", "test": "t", "method": method, "args": ["@1"], "heap": heap, "expected": {"returned": "@1"}});
    // The JVM closed the list into a ring, and the graph does not.
    dump["cases"][0]["expected"]["heap"] =
        json!({format!("@{LONG}"): {"class": "demo.Link", "fields": {"next": "@1"}}});
    ends_as(&dump, "mismatch");
}
