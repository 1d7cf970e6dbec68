//! The arguments that a program is called with.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

/// The parameters that a call gives as numbers. Call.java makes the objects.
pub(super) const NUMBERS: [&str; 5] = ["a", "b", "c", "w", "d"];

const LIMITS: [i32; 12] =
    [i32::MIN, i32::MIN, i32::MAX, i32::MAX, i32::MAX, 0, 0, 128, -128, 1 << 15, 1 << 16, 1 << 30];
const LONG_LIMITS: [i64; 6] = [i64::MIN, i64::MAX, 0, 1 << 31, 1 << 32, -(1 << 31)];
const DOUBLES: [&str; 12] = [
    "Double.NaN",
    "Double.NaN",
    "0.0",
    "-0.0",
    "0.49999999999999994",
    "-2.5",
    "2147483647.5",
    "-1e19",
    "1e300",
    "Double.MIN_VALUE",
    "Double.POSITIVE_INFINITY",
    "Double.NEGATIVE_INFINITY",
];

/// The flags of Call.java that make an argument null, short or of another class.
const TRAPS: [&str; 4] = ["NULL_Q", "NULL_NEXT", "SHORT_YS", "STRING_OS"];

/// One list of arguments, as Java expressions.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Call {
    pub(super) numbers: [String; 5],
    /// Which class `o` has.
    kind: u32,
    flags: Vec<&'static str>,
}

impl Call {
    /// A call as most are: loops run a while, and nothing is out of range.
    pub(super) fn usual(random: &mut ChaCha8Rng) -> Call {
        let a = random.random_range(-12..24);
        let ints = [a, a + random.random_range(12..34), random.random_range(4..34)];
        let double = format!("{:?}", f64::from(random.random_range(-40..40)) / 4.0);
        Call::of(ints, random.random_range(-1000..1000), double, random)
    }

    /// A call at the limits of the types and arrays.
    pub(super) fn extreme(random: &mut ChaCha8Rng) -> Call {
        let near_limit = |random: &mut ChaCha8Rng| {
            let offset = one_of(&[0, 0, 0, 0, 1, -1, 2, -3, 9, -17], random);
            one_of(&LIMITS, random).saturating_add(offset)
        };
        let (limit, span) = (near_limit(random), one_of(&[0, 0, 1, 2, 3, 7, 12, 17, 30], random));
        let (a, b) = match random.random_range(0..8u32) {
            0 => (i32::MIN + span / 8, i32::MAX - span % 2),
            1 => (limit, near_limit(random)),
            2 => (random.random(), random.random()),
            3 => (random.random_range(-20..40), random.random_range(-20..40)),
            4 | 5 => (limit.saturating_sub(span), limit),
            _ => (limit, limit.saturating_add(span)),
        };
        let c = if random.random_ratio(2, 5) {
            one_of(&[-1, -1, 0, 38, 39, 39, 40, 41, 44], random)
        } else {
            random.random_range(0..36)
        };
        let w = if random.random() {
            one_of(&LONG_LIMITS, random).wrapping_add(random.random_range(-1..2))
        } else {
            random.random()
        };
        let mut call = Call::of([a, b, c], w, one_of(&DOUBLES, random).to_owned(), random);
        if random.random_ratio(1, 2) {
            call.flags.push(one_of(&TRAPS, random));
        }
        call
    }

    fn of([a, b, c]: [i32; 3], w: i64, d: String, random: &mut ChaCha8Rng) -> Call {
        let flags = ["SAME_BOX", "SAME_INTS"].into_iter().filter(|_| random.random_ratio(2, 5)).collect();
        let numbers = [a.to_string(), b.to_string(), c.to_string(), format!("{w}L"), d];
        Call { numbers, kind: random.random_range(0..7), flags }
    }

    /// The expression that makes its arguments.
    pub(super) fn java(&self) -> String {
        let flags: Vec<_> = self.flags.iter().map(|flag| format!("Call.{flag}")).collect();
        let flags = if flags.is_empty() { "0".into() } else { flags.join(" | ") };
        format!("new Call({}, {}, {flags})", self.numbers.join(", "), self.kind)
    }
}

fn one_of<T: Copy>(choices: &[T], random: &mut ChaCha8Rng) -> T {
    *choices.choose(random).expect("there are choices")
}
