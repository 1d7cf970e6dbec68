//! Changes the TOML of an expectations file, and keeps what people wrote around the values.

use super::depths::Depths;
use super::entry::{Entry, WrongValues};
use anyhow::Result;
use serde::Serialize;
use std::collections::BTreeSet;
use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, Value};

const DEPTHS_KEY: &str = "checked_to";
const DEPTHS_COMMENT: &str =
    "\n# How deep the cases of each method are checked. An id stands for a case that differs from its method.\n";

fn take_tables(document: &mut DocumentMut, key: &str) -> ArrayOfTables {
    document.remove(key).and_then(|item| item.into_array_of_tables().ok()).unwrap_or_default()
}

/// Each new entry takes the table of the old one in its place.
pub(super) fn put_known(document: &mut DocumentMut, old: &[Entry], new: &[Entry]) -> Result<()> {
    let (tables, mut known) = (take_tables(document, "known"), ArrayOfTables::new());
    for (index, entry) in new.iter().enumerate().filter(|(_, entry)| !entry.is_vacant()) {
        let mut table = tables.get(index).cloned().unwrap_or_default();
        let old = old.get(index).filter(|_| !table.is_empty());
        if old.is_none_or(|old| (old.claim(), &old.test, old.varies) != (entry.claim(), &entry.test, entry.varies)) {
            restate(&mut table, new_table(entry)?);
        }
        match &entry.cases {
            cases if old.is_some_and(|old| old.cases == *cases) => {}
            Some(ids) => table["cases"] = toml_edit::value(id_list(ids)),
            None => _ = table.remove("cases"),
        }
        if old.is_none_or(|old| old.wrong != entry.wrong) {
            put_wrong_values(&mut table, &entry.wrong);
        }
        known.push(table);
    }
    document.insert("known", Item::ArrayOfTables(known));
    Ok(())
}

/// An entry whose identity stays keeps its table, and so its comments.
pub(super) fn put_list<E: PartialEq + Serialize, I: PartialEq>(
    document: &mut DocumentMut,
    key: &str,
    [old, new]: [&[E]; 2],
    identity: impl Fn(&E) -> I,
) -> Result<()> {
    if old == new {
        return Ok(());
    }
    let (tables, mut list) = (take_tables(document, key), ArrayOfTables::new());
    for entry in new {
        let position = old.iter().position(|old| identity(old) == identity(entry));
        let mut table = position.and_then(|index| tables.get(index)).cloned().unwrap_or_default();
        restate(&mut table, new_table(entry)?);
        list.push(table);
    }
    document.insert(key, Item::ArrayOfTables(list));
    Ok(())
}

fn new_table(entry: &impl Serialize) -> Result<Table> {
    Ok(entry.serialize(toml_edit::ser::ValueSerializer::new()).map(Item::Value)?.into_table().unwrap_or_default())
}

/// Gives an entry's table the values of another.
fn restate(table: &mut Table, new: Table) {
    table.retain(|key, _| key == "wrong" || key == "cases" || new.contains_key(key));
    for (key, item) in new {
        match (table.get_mut(&key).and_then(Item::as_value_mut), item) {
            (Some(old), Item::Value(value)) => replace_keeping_comments(old, value),
            (_, item) => table[key.as_str()] = item,
        }
    }
}

pub(super) fn replace_keeping_comments(old: &mut Value, mut new: Value) {
    new.decor_mut().clone_from(old.decor());
    *old = new;
}

/// By id, there is one line for each case, such as `wrong.3fa9 = ["result = 671"]`.
fn put_wrong_values(entry: &mut Table, wrong: &WrongValues) {
    // A key that stayed would keep the layout of the other form.
    entry.remove("wrong");
    entry["wrong"] = match wrong {
        WrongValues::OfAll(values) => toml_edit::value(Array::from_iter(values)),
        WrongValues::ById(lists) => {
            let mut table: Table = lists.iter().map(|(id, values)| (id, Array::from_iter(values))).collect();
            table.set_dotted(true);
            Item::Table(table)
        }
    };
}

/// The table is long, so it comes last.
pub(super) fn put_depths(document: &mut DocumentMut, Depths(depths): &Depths) {
    let old = document.remove(DEPTHS_KEY).and_then(|table| table.into_table().ok());
    if depths.is_empty() {
        return;
    }
    let mut table = old.unwrap_or_else(|| {
        let mut table = Table::new();
        table.decor_mut().set_prefix(DEPTHS_COMMENT);
        table
    });
    table.retain(|key, _| depths.contains_key(key));
    for (key, depth) in depths {
        match table.get_mut(key).and_then(Item::as_value_mut) {
            Some(old) => replace_keeping_comments(old, depth.to_string().into()),
            None => table[key] = toml_edit::value(depth.to_string()),
        }
    }
    table.sort_values();
    table.set_position(Some(isize::MAX));
    document.insert(DEPTHS_KEY, Item::Table(table));
}

/// One id on each line, so that a review shows which ones came and went.
fn id_list(ids: &BTreeSet<String>) -> Array {
    let mut list = Array::from_iter(ids);
    if ids.len() > 1 {
        list.iter_mut().for_each(|id| id.decor_mut().set_prefix("\n    "));
        list.set_trailing_comma(true);
        list.set_trailing("\n");
    }
    list
}
