//! Graphs as short texts.

use serde_json::{Value, json};

/// A graph from lines such as `3 Add:i32 x=1 y=2`. `>name=` is a successor, and `.name=` a datum in JSON.
pub fn graph(text: &str) -> Value {
    let node = |line: &str| {
        let mut words = line.split_whitespace();
        let id: u32 = words.next().unwrap().parse().unwrap();
        let head = words.next().unwrap();
        let (kind, stamp) = head.split_once(':').unwrap_or((head, ""));
        let mut node = json!({"id": id, "kind": format!("{kind}Node"), "stamp": stamp.replace('_', " ")});
        for word in words {
            let (name, value) = word.split_once('=').unwrap();
            let section = [('>', "to"), ('.', "data")].into_iter().find(|(sign, _)| name.starts_with(*sign));
            let value = serde_json::from_str(value).unwrap_or_else(|_| json!(value));
            node[section.map_or("in", |(_, section)| section)][name.trim_start_matches(['>', '.'])] = value;
        }
        node
    };
    text.lines().filter(|line| !line.trim().is_empty()).map(node).collect()
}
