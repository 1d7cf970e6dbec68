//! The rules for loops. Each ends within 64 rounds on any arguments, in a way that the compiler cannot see.

use super::grammar::{Rule, Shape};

#[rustfmt::skip]
pub(super) const LOOPS: &[Shape] = &[
    Shape { name: "counted-loop", rules: &[
        (22, "int $range; $head { $$work }"),
        (3, "int $range, @j = $small; $head { x += xs[@j]; @j++; } y += @j;"),
        (2, "int $range, @j = $int; $head { x = x * 31 + @j; @j += $constant; } x ^= @j;"),
        (2, "int $range; long @j = $long; $head { z = z * 31 + @j; @j -= @k; }"),
        (2, "int $range, @u = $int, @v = $int; $head { int @t = @u; @u = @v; @v = @t; } x += @u * 31 + @v;"),
        (1, "int $range; Box @t = new Box($int); $head { @t = new Box(@t.i + @k); } x += @t.i;"),
        (1, "int $range; Box @t = new Box($int); $head { @t.i += @k; if ($$bool) { p.kept = @t; } } x += @t.i;"),
    ] },
    // The range may be the whole of int, so that its length overflows. A second counter ends the loop.
    Shape { name: "wide-loop", rules: &[
        (3, "int $range, @j = $small, @end = @j + (c & 63); for (int @k = @lo; @k < @hi; @k++, @j++) { x += xs[@j]; if ((@j ^ 5) == (@end ^ 5)) { break; } } y += @j; x ^= y;"),
        (1, "int $range, @j = 39, @end = @j - (c & 63); for (int @k = @hi; @k > @lo; @k--, @j--) { xs[@j] += @k; if ((@j ^ 5) == (@end ^ 5)) { break; } }"),
        (3, "int $range, @j = 0; for (int @k = @lo; @k $compare @hi; @k += $divisor) { if ((++@j ^ 5) == (24 ^ 5)) { break; } $$work }"),
    ] },
    // The limit is of another type than the counter, which may wrap around before it gets there.
    Shape { name: "mixed-loop", rules: &[
        (3, "int $range, @j = 0; long @end = @hi + (long) (c & 7); for (int @k = @lo; @k < @end; @k++) { if ((++@j ^ 5) == (45 ^ 5)) { break; } $$work }"),
        (1, "int $range, @j = 0; long @end = @lo - (long) (c & 7); for (int @k = @hi; @k > @end; @k--) { if ((++@j ^ 5) == (45 ^ 5)) { break; } $$work }"),
        (1, "int $range, @j = 0; for (int @k = @lo; Integer.compareUnsigned(@k, @hi) $compare 0; @k += $small + 1) { if ((++@j ^ 5) == (45 ^ 5)) { break; } $$work }"),
        (1, "int $range, @j = 0; for (int @k = @lo; (@k & 0xffffffffL) < (@hi & 0xffffffffL); @k++) { if ((++@j ^ 5) == (45 ^ 5)) { break; } $$work }"),
        (1, "int @j = 0; for (short @n = (short) a; @n < b; @n++) { if ((++@j ^ 5) == (45 ^ 5)) { break; } x = x * 31 + @n; }"),
        (2, "int @j = 0; for (long @n = w - (c & 15); @n $compare w + $small; @n += $small + 1) { if ((++@j ^ 5) == (45 ^ 5)) { break; } z = z * 31 + @n + xs[(int) (w - @n) & 31]; }"),
    ] },
    Shape { name: "inverted-loop", rules: &[
        (2, "int $range; if (Box.few(@lo, @hi, 1) && @lo < Integer.MAX_VALUE) { int @k = @lo; do { $$work } while (++@k < @hi); }"),
        (1, "int $range; if (Box.few(@hi, @lo, -1) && @hi > Integer.MIN_VALUE) { int @k = @hi; do { $$work } while (--@k >= @lo); }"),
    ] },
    Shape { name: "array-loop", rules: &[
        (3, "for (int @k = 0; @k < c; @k++) { x += $ints[@k]; }"),
        (2, "for (int @k = 0; @k < c; @k++) { x = x * 31 + $ints[@k + $small]; }"),
        (1, "for (int @k = c; @k >= $small; @k--) { xs[@k] = ys[@k - 1] + $$int; }"),
        (1, "for (int @k = 0; @k <= c; @k += 2) { x += bs[@k] * cs[39 - @k]; }"),
        (2, "for (int @k = 0; @k < xs.length; @k++) { xs[@k] += $$int; }"),
        (1, "for (long @n = 0; @n < c; @n++) { z += xs[(int) @n]; }"),
    ] },
    Shape { name: "short-loop", rules: &[
        (3, "for (int @k = 0; @k < $small + 2; @k++) { $$statement }"),
        (1, "for (int @k = Integer.MAX_VALUE - 3; @k > 0; @k++) { x = x * 31 + $$int; }"),
        (1, "for (byte @n = (byte) (120 + (c & 7)); @n > 0; @n++) { x = x * 31 + @n; }"),
        (2, "int @k = $int, @u = a, @v = b; do { int @t = @u; @u = @v; @v = @t; @k >>>= 3; } while (@k != 0); x += @u * 31 + @v;"),
    ] },
    Shape { name: "nested-loop", rules: &[
        (2, "for (int @k = 0; @k < (c & 7); @k++) { x += xs[b & 3]; for (int @j = 0; @j < (a & 15); @j++) { xs[@j & 3] += xs[@j >> 1 & 3] * @j ^ xs[@j >> 2 & 7]; xs[@j & 7] ^= xs[@j + 1 & 3] + (xs[@j * 3 & 7] >> 2) * $$int; } }"),
        (2, "for (int @k = 0; @k < (c & 7); @k++) { for (int @j = @k; @j < (b & 15); @j++) { x = x * 31 + $ints[@k + @j] + $$int; } }"),
    ] },
];

pub(super) const RANGES: &[Rule] = &[
    (12, "@lo = a, @hi = b"),
    (3, "@lo = 0, @hi = c"),
    (2, "@lo = a, @hi = a + (c & 31)"),
    (1, "@lo = b - (c & 31), @hi = b"),
    (1, "@lo = Integer.MAX_VALUE - (c & 31), @hi = Integer.MAX_VALUE - $small"),
    (1, "@lo = Integer.MIN_VALUE + $small, @hi = Integer.MIN_VALUE + (c & 31)"),
];

pub(super) const HEADS: &[Rule] = &[
    (6, "if (Box.few(@lo, @hi - 1L, 1)) for (int @k = @lo; @k < @hi; @k++)"),
    (3, "if (Box.few(@lo, @hi, 1)) for (int @k = @lo; @k <= @hi; @k++)"),
    (3, "if (Box.few(@hi, @lo + 1L, -1)) for (int @k = @hi; @k > @lo; @k--)"),
    (4, "if (Box.few(@hi, @lo, -1)) for (int @k = @hi; @k >= @lo; @k--)"),
    (1, "if (Box.few(@lo, @hi - 1L, 2)) for (int @k = @lo; @k < @hi; @k += 2)"),
    (1, "if (Box.few(@lo, @hi, 3)) for (int @k = @lo; @k <= @hi; @k += 3)"),
    (1, "if (Box.few(@hi, @lo, -2)) for (int @k = @hi; @k >= @lo; @k -= 2)"),
    (1, "if (Box.few(0, (@hi - @lo) & 0xffffffffL, 1)) for (int @k = @lo; @k != @hi; @k++)"),
];

pub(super) const WORK: &[Rule] = &[
    (5, "x = (x ^ @k) + 1;"),
    (3, "x = x * 31 + @k;"),
    (4, "x = x * 31 + $int;"),
    (2, "x = x * 31 ^ (@k - a - c);"),
    (1, "x = x * 31 ^ (a - @k - b) ^ (c - (b - @k));"),
    (1, "x = x * 31 ^ (x - a - b) ^ (a + x - c);"),
    (1, "x = x * 31 ^ (y + @k + c) * a * b;"),
    (1, "x += xs[java.util.Objects.checkIndex(@k - @lo, c)];"),
    (1, "z = z * 31 + ((long) @k + $constant);"),
    (1, "z = z * 31 + (long) (@k + $constant) + (@k & 0xffffffffL);"),
    (1, "x = x * 3 + (@k + $constant < @hi ? 1 : 0);"),
    (4, "x += $ints[@k - @lo];"),
    (1, "x += $ints[@k - a + $small];"),
    (1, "x += xs[@k - c];"),
    (1, "$ints[@hi - @k] = x++;"),
    (1, "x += xs[(int) ((long) @k - @lo)];"),
    (1, "x += bs[(@k - @lo) * 2 & 31] + xs[(@k - @lo) / 2];"),
    (2, "p.i += @k + 1;"),
    (1, "x += p.i; q.i = x ^ @k;"),
    (4, "if (c > 12) { x = x * 31 + @k; } else { xs[@k & 7] = x--; }"),
    (1, "if ($bool) { continue; } x = x * 31 + @k;"),
    (1, "if ($bool) { y = @k; break; } x += @k;"),
    (5, "$statement"),
];
