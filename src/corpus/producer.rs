//! The layout of objects, which a dump's producer spells where it is not the usual one.

use crate::ir::ObjectLayout;
use serde::de::Error;
use serde::{Deserialize, Deserializer};
use std::collections::BTreeMap;

type Producer = BTreeMap<String, String>;

/// Absent if HotSpot has no such layout.
pub(crate) fn layout_of(producer: &Producer) -> Option<ObjectLayout> {
    let (usual, number) =
        (ObjectLayout::default(), |key, usual| producer.get(key).map_or(Some(usual), |own| own.parse().ok()));
    let layout = ObjectLayout {
        header: number("object-header", usual.header)?,
        reference: number("reference-size", usual.reference)?,
        alignment: number("object-alignment", usual.alignment)?,
    };
    layout.exists().then_some(layout)
}

pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Producer, D::Error> {
    let producer = Producer::deserialize(deserializer)?;
    let complaint =
        "the producer's `object-header`, `reference-size` and `object-alignment` are no layout of HotSpot's";
    layout_of(&producer).map(|_| producer).ok_or_else(|| D::Error::custom(complaint))
}
