//! The encoding of BGV, version 8: big-endian numbers, and a pool of the strings and classes that were sent.

use crate::report::graph::edges::Role;
use rustc_hash::FxHashMap;
use std::io::{self, Write};

const HEADER: &[u8] = b"BIGV\x08\x00";
const NEW_ENTRY: u8 = 0;
const NO_ENTRY: u8 = 5;
/// The pool starts over when it is full, and one class's entries must not wrap round onto the class's own.
const MOST_PORTS: usize = 8000;

const ROLES: [Role; 7] =
    [Role::Value, Role::Memory, Role::Condition, Role::State, Role::Guard, Role::Anchor, Role::Association];

pub(super) enum Property {
    Text(String),
    Count(u64),
    Flag(bool),
}

pub(super) type Properties = Vec<(String, Property)>;

/// One named edge of a class of nodes. Successors have no role.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Port {
    pub name: String,
    pub is_list: bool,
    pub role: Option<Role>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct NodeClass {
    pub name: String,
    /// How the viewer names a node; `{p#x}` stands for its property `x`.
    pub template: &'static str,
    pub inputs: Vec<Port>,
    pub successors: Vec<Port>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Entry {
    Text(String),
    Role(Role),
    /// The enum class of the roles.
    Roles,
    Class(String),
    NodeClass(NodeClass),
}

impl Entry {
    fn tag(&self) -> u8 {
        match self {
            Entry::Text(_) => 1,
            Entry::Role(_) => 2,
            Entry::Roles | Entry::Class(_) => 3,
            Entry::NodeClass(_) => 6,
        }
    }
}

pub(super) struct Stream<'w> {
    out: &'w mut dyn Write,
    pool: FxHashMap<Entry, u16>,
}

fn too_large(what: &str) -> io::Error {
    io::Error::other(format!("{what} is too large for BGV"))
}

impl<'w> Stream<'w> {
    /// Starts a file with one group of graphs.
    pub fn begin(out: &'w mut dyn Write, name: &str, properties: Properties) -> io::Result<Stream<'w>> {
        let mut stream = Stream { out, pool: FxHashMap::default() };
        stream.bytes(HEADER)?;
        stream.bytes(&[0])?;
        // The long and the short name, and then neither a method nor a bytecode index.
        (0..2).try_for_each(|_| stream.entry(Entry::Text(name.into())))?;
        stream.bytes(&[NO_ENTRY])?;
        stream.int(0)?;
        stream.properties(properties)?;
        Ok(stream)
    }

    pub fn end(mut self) -> io::Result<()> {
        self.bytes(&[2])
    }

    pub fn begin_graph(&mut self, id: usize, name: &str, properties: Properties, nodes: usize) -> io::Result<()> {
        self.bytes(&[1])?;
        self.int(id)?;
        // The title is a format with arguments, and a name is not to be read as a format.
        self.text("%s")?;
        self.int(1)?;
        self.property(Property::Text(name.into()))?;
        self.properties(properties)?;
        self.int(nodes)
    }

    /// There are no blocks: the viewer finds them itself.
    pub fn end_graph(&mut self) -> io::Result<()> {
        self.int(0)
    }

    /// The node's edges follow, in the order of its class.
    pub fn node(&mut self, id: u32, class: NodeClass, has_predecessor: bool, properties: Properties) -> io::Result<()> {
        if class.inputs.len() + class.successors.len() > MOST_PORTS {
            return Err(too_large("a node"));
        }
        self.int(id)?;
        self.entry(Entry::NodeClass(class))?;
        self.bytes(&[has_predecessor.into()])?;
        self.properties(properties)
    }

    pub fn edge(&mut self, target: Option<u32>) -> io::Result<()> {
        match target {
            Some(id) => self.int(id),
            None => self.int(-1),
        }
    }

    /// The length of a list of edges, ports or properties. The largest number is reserved.
    pub fn length(&mut self, length: usize) -> io::Result<()> {
        let length = u16::try_from(length).ok().filter(|length| *length < u16::MAX);
        self.bytes(&length.ok_or_else(|| too_large("a list"))?.to_be_bytes())
    }

    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.out.write_all(bytes)
    }

    fn int(&mut self, number: impl TryInto<i32>) -> io::Result<()> {
        self.bytes(&number.try_into().map_err(|_| too_large("a node's id"))?.to_be_bytes())
    }

    fn text(&mut self, text: &str) -> io::Result<()> {
        self.int(text.len())?;
        self.bytes(text.as_bytes())
    }

    fn properties(&mut self, properties: Properties) -> io::Result<()> {
        self.length(properties.len())?;
        properties.into_iter().try_for_each(|(name, value)| {
            self.entry(Entry::Text(name))?;
            self.property(value)
        })
    }

    fn property(&mut self, value: Property) -> io::Result<()> {
        match value {
            Property::Text(text) => self.bytes(&[0]).and_then(|()| self.entry(Entry::Text(text))),
            Property::Count(count) => self.bytes(&[2]).and_then(|()| self.bytes(&count.to_be_bytes())),
            Property::Flag(flag) => self.bytes(&[if flag { 5 } else { 6 }]),
        }
    }

    fn entry(&mut self, entry: Entry) -> io::Result<()> {
        if let Some([high, low]) = self.pool.get(&entry).map(|index| index.to_be_bytes()) {
            return self.bytes(&[entry.tag(), high, low]);
        }
        if self.pool.len() == usize::from(u16::MAX) {
            self.pool.clear();
        }
        let index = self.pool.len() as u16;
        self.pool.insert(entry.clone(), index);
        let [high, low] = index.to_be_bytes();
        self.bytes(&[NEW_ENTRY, high, low, entry.tag()])?;
        match entry {
            Entry::Text(text) => self.text(&text),
            Entry::Class(name) => self.text(&name).and_then(|()| self.bytes(&[0])),
            Entry::Roles => {
                self.text("InputType")?;
                self.bytes(&[1])?;
                self.int(ROLES.len())?;
                ROLES.iter().try_for_each(|role| self.entry(Entry::Text(format!("{role:?}"))))
            }
            Entry::Role(role) => self.entry(Entry::Roles).and_then(|()| self.int(role as usize)),
            Entry::NodeClass(class) => {
                self.entry(Entry::Class(class.name))?;
                self.text(class.template)?;
                [class.inputs, class.successors].into_iter().try_for_each(|ports| self.ports(ports))
            }
        }
    }

    fn ports(&mut self, ports: Vec<Port>) -> io::Result<()> {
        self.length(ports.len())?;
        ports.into_iter().try_for_each(|Port { name, is_list, role }| {
            self.bytes(&[is_list.into()])?;
            self.entry(Entry::Text(name))?;
            role.map_or(Ok(()), |role| self.entry(Entry::Role(role)))
        })
    }
}
