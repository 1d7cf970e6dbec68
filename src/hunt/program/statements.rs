//! The rules for statements without loops. What they compute ends up in `x`, in `z` or on the heap.

use super::grammar::Shape;

/// The shapes that hold no further statement.
#[rustfmt::skip]
pub(super) const PLAIN: &[Shape] = &[
    Shape { name: "arithmetic", rules: &[
        (22, "x = x * 31 + $int;"),
        (6, "y = $int; x ^= y;"),
        (10, "z = z * 31 + $long;"),
        (5, "z = z * 31 + Double.doubleToLongBits($double);"),
        (8, "x = x * 3 + ($bool ? 1 : 0);"),
    ] },
    Shape { name: "ranges", rules: &[
        (2, "int @v = $int; if (@v < $constant) { p.i++; } else if (@v < $constant) { x += 5; } else { x ^= @v; }"),
        (2, "int @v = $int; if (@v > $constant) { p.i = x; if (@v <= $constant) { x = x * 3 + 1; } }"),
        (2, "int @v = $int, @n = $int; if (@v < 0 || @v >= @n) { p.i += 3; } else { x = x * 5 + @v; }"),
        (2, "int @v = $int; if (@v >= 0 && @v < 20) { p.i += 3; } else { x = x * 5 + @v; }"),
        (1, "int @u = $int, @v = $int; if (@u < @v) { p.i++; if (@v $compare @u) { x += 9; } }"),
        (1, "int @v = $int; if ((@v & 12) == 4) { p.i--; if ((@v & $constant) != 0) { x += 7; } }"),
        (2, "int @u = $int & 15, @v = $int & 255; x += ((@u & @v) == 0 ? @u : @v) >> $small + 3;"),
        (1, "int @v = $int; if (@v >= -128 && @v <= $constant) { x += (byte) @v + @v / 4 + (@v >> 7); }"),
    ] },
    Shape { name: "aliases", rules: &[
        (3, "$box.i = $int;"),
        (3, "$ints[$index] = $int;"),
        (3, "p.i = $int; q.i = $int; x += p.i;"),
        (3, "int @i = $index, @v = xs[@i]; ys[@i] = @v + 1; x = x * 31 + xs[@i];"),
        (1, "xs[$small1] = $int; ys[a & 3] = $int; x += xs[$small1];"),
        (1, "x += p.i; q.bump($int); x += p.i;"),
        (1, "x += p.i; if ($bool) { q.i = x; } x = x * 31 + p.i;"),
        (1, "bs[$index1] = (byte) $int; x += bs[$index1];"),
        (1, "cs[$index1] = (char) $int; x += cs[$index1];"),
        (1, "$box.narrow = (short) $int; x += p.narrow;"),
        (1, "$box.wide += $long;"),
        (1, "Box.total += $int;"),
        (1, "p.shared = $int; x += q.shared + p.i;"),
    ] },
    Shape { name: "escapes", rules: &[
        (3, "Box @t = new Box($int); if ($bool) { @t.i += 7; p.i = x; } else { @t.i *= 3; } x += @t.i;"),
        (2, "Box @t = new Box($int); @t.narrow = (short) $int; if ($bool) { p.kept = @t; } @t.i++; x += @t.i + @t.narrow;"),
        (1, "Box @t = $bool ? new Box($int) : new Box($int); x += @t.i;"),
        (1, "Box @t = new Box($int), @u = $bool ? @t : q; @u.i += 5; x += @t.i + (@u == @t ? 1 : 0);"),
        (1, "Box @t = new Box($int); @t.next = new Box($int); if ($bool) { p.kept = @t.next; } x += @t.next.i - @t.i;"),
        (1, "int[] @t = new int[3]; @t[0] = $int; @t[2] = $int; if ($bool) { @t[1] = x; p.kept = @t; } x += @t[a & 1] + @t[2];"),
        (1, "byte[] @t = new byte[2]; @t[1] = (byte) $int; p.i++; x += @t[1] + @t[0];"),
        (1, "Integer @t = $int; if ($bool) { @t = @t + 1; } x += @t;"),
    ] },
    Shape { name: "states", rules: &[
        // The store may change the index, so the check stays below it and deoptimizes to the state after it.
        (3, "p.at++; try { x += xs[q.at]; } catch (RuntimeException @e) { p.caught++; }"),
        (2, "int @v = $int * 3; p.at += 2; try { x += xs[q.at]; } catch (RuntimeException @e) { p.caught++; x += @v; }"),
        (3, "Box @t = new Box($int); p.i++; @t.i += 40; p.at++; try { x += xs[q.at]; } catch (RuntimeException @e) { p.caught++; x += @t.i; }"),
        (2, "try { x += p.advance(xs, q) + y; } catch (RuntimeException @e) { p.caught++; x -= y; }"),
        (1, "xs[1] += 1; try { x += 1000 / (ys[1] & 1); } catch (ArithmeticException @e) { p.caught++; }"),
        (1, "p.i++; try { x += Math.$exact($int, q.i); } catch (ArithmeticException @e) { p.caught++; }"),
        (1, "try { z += Math.$exact($long, $long); } catch (ArithmeticException @e) { p.caught++; }"),
    ] },
    Shape { name: "checks", rules: &[
        (2, "try { x += $ints[c]; } catch (RuntimeException @e) { p.caught++; }"),
        (2, "try { x += q.scramble($int); } catch (NullPointerException @e) { p.caught++; }"),
        (2, "p.i++; try { p.next.getClass(); p.i = $int; } catch (NullPointerException @e) { p.caught++; }"),
        (1, "p.i++; try { o.getClass(); p.at = $small; } catch (NullPointerException @e) { p.caught++; }"),
        (2, "try { os[$small] = $object; } catch (ArrayStoreException @e) { p.caught++; }"),
        (1, "try { x += ((Box) $object).i; } catch (RuntimeException @e) { p.caught++; }"),
        (2, "if (o instanceof Box.Heavy @t) { x += @t.weigh(y); } else if (o instanceof Box.Marked) { x--; }"),
        (1, "if (o instanceof Box) { p.i++; x += o instanceof Box.Heavy ? 3 : 4; }"),
    ] },
    Shape { name: "allocation", rules: &[
        (2, "long[] @t = new long[$int & 15]; p.kept = @t;"),
        (2, "byte[] @t = new byte[$int & 511]; p.kept = @t; x += @t.length;"),
        (1, "int[] @t = new int[($int & 7) + 1]; @t[0] = x; p.kept = @t; x += @t[@t.length - 1];"),
        (1, "int[][] @t = new int[($int & 3) + 1][$small + 1]; @t[0][0] = x; p.kept = @t; x += @t[@t.length - 1][0];"),
        (1, "try { p.kept = new char[$int % 9]; } catch (NegativeArraySizeException @e) { p.caught++; }"),
        (1, "p.kept = new Box($int);"),
        (1, "p.kept = $ints.clone();"),
        (1, "p.kept = java.util.Arrays.copyOf($ints, $int & 63);"),
    ] },
    Shape { name: "copies", rules: &[
        (3, "System.arraycopy($ints, $int & 7, $ints, $int & 7, $int & 15);"),
        (1, "System.arraycopy(bs, $small, bs, $small, $small + 2);"),
        (1, "try { System.arraycopy(xs, c, ys, $small, $int % 9); } catch (RuntimeException @e) { p.caught++; }"),
        (1, "int[] @t = new int[3]; System.arraycopy(xs, $small, @t, 1, 2); x += @t[1] - @t[2];"),
    ] },
    Shape { name: "array-intrinsics", rules: &[
        (1, "x += java.util.Arrays.equals($ints, $ints) ? 3 : 4;"),
        (1, "java.util.Arrays.fill($ints, $int);"),
        (1, "x += java.util.Arrays.hashCode($ints);"),
    ] },
    Shape { name: "locks", rules: &[
        (3, "synchronized (p) { p.i++; } synchronized (q) { x += q.i; }"),
        (1, "Box @t = new Box($int); synchronized (@t) { @t.i += $int; if ($bool) { p.kept = @t; } } x += @t.i;"),
    ] },
    Shape { name: "switches", rules: &[
        (2, "switch ($int & 7) { case 0: x += 3; case 1: x *= 5; break; case 2: p.i = x; break; case 3: case 5: x ^= $int; break; default: x--; }"),
        (1, "switch ($int) { case Integer.MIN_VALUE: x += 3; break; case -1: x *= 5; break; case 7: x ^= 9; break; case 1000: case Integer.MAX_VALUE: p.i++; }"),
    ] },
];

/// The shapes that hold statements.
#[rustfmt::skip]
pub(super) const NESTING: &[Shape] = &[
    Shape { name: "branches", rules: &[
        (8, "if ($bool) { $statement } else { $statement }"),
        (3, "if ($bool) { $statement $statement }"),
    ] },
    Shape { name: "handlers", rules: &[
        (4, "try { $statement $statement } catch (RuntimeException @e) { p.caught++; x += y; }"),
        (1, "try { $statement } finally { p.i += x; }"),
    ] },
    Shape { name: "locks", rules: &[(2, "synchronized ($box) { $statement }")] },
];
