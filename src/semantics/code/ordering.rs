//! The events by which threads order their accesses to memory, and which of them may stand for which.

use crate::ir::MethodName;
use std::fmt;

/// Graal's `MemoryOrderMode`, without the plain one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum MemoryOrder {
    Opaque,
    Acquire,
    Release,
    ReleaseAcquire,
    Volatile,
}

/// The pairs of an earlier and a later access that a fence keeps in order.
pub(crate) const LOAD_LOAD: u8 = 1;
pub(crate) const LOAD_STORE: u8 = 2;
pub(crate) const STORE_LOAD: u8 = 4;
pub(crate) const STORE_STORE: u8 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ordered {
    Read(MemoryOrder),
    /// A read whose value nothing uses. No program can tell which write it saw, so a compiler may drop it.
    UnusedRead(MemoryOrder),
    Write(MemoryOrder),
    /// An atomic read and write.
    Update(MemoryOrder),
    Fence(u8),
    Lock,
    Unlock,
    /// Hands a new object to the thread that runs finalizers, if its class has one.
    RegisterFinalizer,
}

impl MemoryOrder {
    pub fn named(name: &str) -> Option<MemoryOrder> {
        Some(match name {
            "OPAQUE" => Self::Opaque,
            "ACQUIRE" => Self::Acquire,
            "RELEASE" => Self::Release,
            "RELEASE_ACQUIRE" => Self::ReleaseAcquire,
            "VOLATILE" => Self::Volatile,
            _ => return None,
        })
    }

    fn is_at_least(self, other: MemoryOrder) -> bool {
        use MemoryOrder::*;
        self == other || matches!((self, other), (Volatile, _) | (_, Opaque) | (ReleaseAcquire, Acquire | Release))
    }
}

impl Ordered {
    /// The fence with one of Graal's `FenceKind`s. Those that only publish new objects are a rule's concern.
    pub fn fence(kind: &str) -> Option<Ordered> {
        Some(Ordered::Fence(match kind {
            "STORE_LOAD" => STORE_LOAD,
            "STORE_STORE" => STORE_STORE,
            "LOAD_ACQUIRE" => LOAD_LOAD | LOAD_STORE,
            "STORE_RELEASE" => LOAD_STORE | STORE_STORE,
            "FULL" => LOAD_LOAD | LOAD_STORE | STORE_LOAD | STORE_STORE,
            _ => return None,
        }))
    }

    /// What a call of one of `Unsafe`'s methods promises. Its own methods call stronger ones than they must.
    pub fn of_call(caller: &str, callee: &str) -> Option<Ordered> {
        const UNSAFE: &str = "jdk.internal.misc.Unsafe.";
        if !callee.starts_with(UNSAFE) || caller.starts_with(UNSAFE) {
            return None;
        }
        let name = MethodName::parse(callee)?.name;
        let orders = [
            ("Volatile", MemoryOrder::Volatile),
            ("Acquire", MemoryOrder::Acquire),
            ("Release", MemoryOrder::Release),
            ("Opaque", MemoryOrder::Opaque),
        ];
        let order = orders.into_iter().find_map(|(ending, order)| name.ends_with(ending).then_some(order));
        match name {
            "loadFence" => Ordered::fence("LOAD_ACQUIRE"),
            "storeFence" => Ordered::fence("STORE_RELEASE"),
            "storeStoreFence" => Ordered::fence("STORE_STORE"),
            "fullFence" => Ordered::fence("FULL"),
            "compareAndSetInt" | "compareAndSetLong" | "compareAndSetReference" => {
                Some(Ordered::Update(MemoryOrder::Volatile))
            }
            _ if name.starts_with("put") => order.map(Ordered::Write),
            _ if name.starts_with("get") && !name.starts_with("getAnd") => order.map(Ordered::Read),
            _ => None,
        }
    }

    /// The event as other threads see it.
    pub fn as_seen(self) -> Ordered {
        if let Ordered::UnusedRead(order) = self { Ordered::Read(order) } else { self }
    }

    /// Whether the writes of other threads may show from here on.
    pub fn acquires(self) -> bool {
        match self {
            Ordered::Read(_) | Ordered::UnusedRead(_) | Ordered::Update(_) | Ordered::Lock => true,
            Ordered::Fence(pairs) => pairs & (LOAD_LOAD | STORE_LOAD) != 0,
            Ordered::Write(_) | Ordered::Unlock | Ordered::RegisterFinalizer => false,
        }
    }

    /// An event that releases a write comes after it. Any other comes before its access, which then sees what it acquired.
    pub fn follows_its_access(self) -> bool {
        matches!(self, Ordered::Write(_))
    }

    /// What the event amounts to, given those after it. A write that releases is as good as a volatile one if a full fence
    /// comes before the next read, as Graal has it for volatile writes in a row.
    pub fn followed_by(self, events: impl Iterator<Item = Ordered>) -> Ordered {
        use MemoryOrder::{Release, Volatile};
        let mut writes = events.take_while(|event| matches!(event, Ordered::Write(_) | Ordered::Update(_)));
        let is_fenced = writes.any(|event| matches!(event, Ordered::Write(Volatile) | Ordered::Update(Volatile)));
        if self == Ordered::Write(Release) && is_fenced { Ordered::Write(Volatile) } else { self }
    }

    /// Whether a compiler may put this one in the other's place.
    pub fn is_at_least(self, other: Ordered) -> bool {
        use Ordered::*;
        match (self, other) {
            (Read(own), Read(other)) | (Write(own), Write(other)) | (Update(own), Update(other)) => {
                own.is_at_least(other)
            }
            (Fence(own), Fence(other)) => own & other == other,
            _ => self == other,
        }
    }
}

impl fmt::Display for Ordered {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (order, access) = match self {
            Ordered::Read(order) | Ordered::UnusedRead(order) => (order, "read"),
            Ordered::Write(order) => (order, "write"),
            Ordered::Update(order) => (order, "atomic update"),
            Ordered::Fence(pairs) => {
                let names = ["LoadLoad", "LoadStore", "StoreLoad", "StoreStore"].into_iter().enumerate();
                let names: Vec<_> = names.filter(|(bit, _)| pairs >> bit & 1 != 0).map(|(_, name)| name).collect();
                return write!(f, "{} fence", names.join("|"));
            }
            Ordered::Lock => return f.write_str("lock"),
            Ordered::Unlock => return f.write_str("unlock"),
            Ordered::RegisterFinalizer => return f.write_str("registration of the finalizer"),
        };
        write!(f, "{} {access}", format!("{order:?}").to_lowercase())
    }
}
