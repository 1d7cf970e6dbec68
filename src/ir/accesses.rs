//! Where an access goes, as far as its nodes plainly say.

use super::{FieldName, Indexed, Kind, Node, ObjectId, Position, Sort, Value};

impl Node {
    /// The full name of the field that the node accesses, before or after lowering.
    pub(crate) fn accessed_field(&self) -> Option<&str> {
        let name = self.text("field").or(self.text("location"))?;
        FieldName::parse(name).filter(|_| !name.contains("::") && !name.ends_with(":final")).map(|_| name)
    }

    /// The class that the node allocates, if that has a finalizer.
    pub(crate) fn finalized_class(&self) -> Option<&str> {
        let mut names = ["instanceClass", "type", "class"].into_iter();
        self.flag("finalizer").then(|| names.find_map(|name| self.text(name)))?
    }

    /// Whether it is a lowered access to an array's element.
    pub(crate) fn accesses_element(&self) -> bool {
        self.text("location").is_some_and(|location| location.starts_with("Array: "))
    }
}

impl Indexed<'_> {
    /// The node behind all those that only restate a reference: with another stamp, outside a loop, or compressed.
    pub fn original(&self, mut at: Position) -> Position {
        use Kind::*;
        for _ in 0..self.nodes.len() {
            let input = match self.kinds[at] {
                Some(Pi | PiArray | DynamicPi | GuardedValue | FixedValueAnchor | StateSplitProxy) => "object",
                Some(ValueProxy | HotSpotCompression | OpaqueValue) => "value",
                Some(PublishWrites) => "allocation",
                _ => break,
            };
            let Some(next) = self.optional_input(at, input) else { break };
            at = next;
        }
        at
    }

    pub fn is_address(&self, at: Position) -> bool {
        use Kind::*;
        matches!(self.kinds[at], Some(OffsetAddress | IndexAddress | AMD64Address | AArch64Address | AArch64PointerAdd))
    }

    /// The object that an address points into.
    pub fn object_at(&self, address: Position) -> Option<Position> {
        let parts = ["base", "index", "array"].into_iter().filter_map(|name| self.optional_input(address, name));
        parts.into_iter().find(|part| self.sorts[*part] == Sort::Ref)
    }

    /// The class object and the offset, for a lowered access to a static field.
    pub fn static_place(&self, access: Position) -> Option<[Value; 2]> {
        let (field, address) =
            (FieldName::parse(self.nodes[access].accessed_field()?)?, self.optional_input(access, "address")?);
        let holder = self.nodes[self.original(self.object_at(address)?)].value("value")?;
        let is_static = matches!(holder, Value::Object(ObjectId::Class(_))) && field.class != "java.lang.Class";
        is_static.then_some([holder, Value::Long(self.constant_offset(address)?)])
    }

    /// An address's offset within its object, if that is a constant.
    pub fn constant_offset(&self, address: Position) -> Option<i64> {
        let constant = |at: Position| self.is(at, Kind::Constant).then(|| self.nodes[at].number("value").unwrap_or(0));
        match self.kinds[address]? {
            Kind::OffsetAddress => constant(self.optional_input(address, "offset")?),
            Kind::AMD64Address | Kind::AArch64Address => {
                let is_object = |part: Position| self.sorts[part] != Sort::Int(64) || self.is(part, Kind::HeapBase);
                self.inputs(address).all(is_object).then(|| self.nodes[address].number("displacement").unwrap_or(0))
            }
            _ => None,
        }
    }
}
