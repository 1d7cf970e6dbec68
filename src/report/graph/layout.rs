//! Placing boxes in rows, so that arrows point down and seldom cross (Sugiyama's method).

const GAP: f32 = 14.0;
const LANE_GAP: f32 = 7.0;
const SWEEPS: usize = 12;

/// Where everything goes. The first places are the boxes'; the others are points that long edges pass through.
pub(super) struct Layout {
    pub places: Vec<Place>,
    /// For each edge, the places that it visits from top to bottom.
    pub routes: Vec<Vec<usize>>,
}

#[derive(Default)]
pub(super) struct Place {
    pub row: usize,
    /// The centre.
    pub x: f32,
    pub width: f32,
    /// The neighbours in the rows above and below, each with how hard it pulls.
    neighbours: [Vec<(usize, f32)>; 2],
}

/// An edge from the box that should be higher to the one that should be lower.
pub(super) struct Link {
    pub upper: usize,
    pub lower: usize,
    /// How much it matters that the edge is short and straight.
    pub weight: f32,
}

/// The boxes in an order in which edges lead forward, but for those that close a cycle.
fn topological_order(count: usize, links: &[Link]) -> Vec<usize> {
    let mut waiting = vec![0; count];
    links.iter().for_each(|link| waiting[link.lower] += 1);
    let mut left: Vec<usize> = (0..count).collect();
    let mut order = Vec::new();
    while let Some(next) = (0..left.len()).min_by_key(|index| waiting[left[*index]]) {
        let node = left.remove(next);
        links.iter().filter(|link| link.upper == node).for_each(|link| waiting[link.lower] -= 1);
        order.push(node);
    }
    order
}

/// Each box goes below all that lead to it; one that `floats` then sinks to just above its first user.
fn assign_rows(links: &[Link], floats: &[bool]) -> Vec<usize> {
    let order = topological_order(floats.len(), links);
    let mut turn = vec![0; order.len()];
    order.iter().enumerate().for_each(|(index, node)| turn[*node] = index);
    let turn = &turn;
    let below = |node: usize| {
        let ends = links.iter().flat_map(|link| [(link.upper, link.lower), (link.lower, link.upper)]);
        ends.filter(move |(near, far)| *near == node && turn[*far] > turn[node]).map(|(_, far)| far)
    };
    let mut rows = vec![0; order.len()];
    for node in order.iter().copied() {
        below(node).for_each(|lower| rows[lower] = rows[lower].max(rows[node] + 1));
    }
    for node in order.into_iter().rev().filter(|node| floats[*node]) {
        rows[node] = below(node).map(|lower| rows[lower] - 1).min().unwrap_or(rows[node]);
    }
    rows
}

impl Layout {
    pub fn new(widths: &[f32], floats: &[bool], links: &[Link]) -> Layout {
        let rows = assign_rows(links, floats);
        let mut places: Vec<Place> =
            rows.iter().zip(widths).map(|(&row, &width)| Place { row, width, ..Place::default() }).collect();
        let mut routes = Vec::new();
        for link in links {
            let mut route = vec![link.upper, link.lower];
            route.sort_by_key(|end| rows[*end]);
            for row in rows[route[0]] + 1..rows[route[1]] {
                route.insert(route.len() - 1, places.len());
                places.push(Place { row, ..Place::default() });
            }
            for step in route.windows(2) {
                let is_lane = step.iter().all(|place| *place >= widths.len());
                let weight = if is_lane { link.weight.max(4.0) } else { link.weight };
                places[step[0]].neighbours[1].push((step[1], weight));
                places[step[1]].neighbours[0].push((step[0], weight));
            }
            routes.push(route);
        }
        let mut layout = Layout { places, routes };
        let rows = layout.order_rows();
        for _ in 0..SWEEPS * 4 {
            rows.iter().chain(rows.iter().rev()).for_each(|row| layout.straighten(row));
        }
        for route in 0..layout.routes.len() {
            layout.align_lane(route, &rows);
        }
        let left = layout.places.iter().map(|place| place.x - place.width / 2.0).fold(f32::MAX, f32::min);
        layout.places.iter_mut().for_each(|place| place.x -= left);
        layout
    }

    /// Sorts each row by where its neighbours are, down and up in turn, and keeps the order with the fewest crossings.
    fn order_rows(&mut self) -> Vec<Vec<usize>> {
        let mut rows = vec![Vec::new(); self.places.iter().map(|place| place.row + 1).max().unwrap_or(0)];
        self.places.iter().enumerate().for_each(|(index, place)| rows[place.row].push(index));
        rows.iter().for_each(|row| self.pack(row, &vec![(0.0, 1.0); row.len()]));
        let mut best = (usize::MAX, rows.clone());
        for side in (0..SWEEPS).map(|sweep| sweep % 2) {
            for index in 0..rows.len() {
                let index = if side == 0 { index } else { rows.len() - 1 - index };
                let row = &mut rows[index];
                row.sort_by(|a, b| self.pull(*a, side..side + 1).0.total_cmp(&self.pull(*b, side..side + 1).0));
                self.pack(row, &row.iter().map(|place| self.pull(*place, side..side + 1)).collect::<Vec<_>>());
            }
            best = best.min((rows.iter().map(|row| self.crossings_below(row)).sum(), rows.clone()));
        }
        best.1
    }

    fn crossings_below(&self, row: &[usize]) -> usize {
        let mut ends_so_far: Vec<f32> = Vec::new();
        let mut crossings = 0;
        for place in row {
            let ends = self.places[*place].neighbours[1].iter().map(|(end, _)| self.places[*end].x);
            crossings +=
                ends.clone().map(|x| ends_so_far.iter().filter(|earlier| **earlier > x).count()).sum::<usize>();
            ends_so_far.extend(ends);
        }
        crossings
    }

    /// Where the neighbours on these sides would have a place, and how hard they pull.
    fn pull(&self, place: usize, sides: std::ops::Range<usize>) -> (f32, f32) {
        let neighbours = self.places[place].neighbours[sides].iter().flatten();
        let (sum, weight) = neighbours
            .fold((0.0, 0.0), |(sum, all), (other, weight)| (sum + self.places[*other].x * weight, all + weight));
        if weight > 0.0 { (sum / weight, weight) } else { (self.places[place].x, 0.1) }
    }

    fn straighten(&mut self, row: &[usize]) {
        self.pack(row, &row.iter().map(|place| self.pull(*place, 0..2)).collect::<Vec<_>>());
    }

    /// Moves the points of a long edge into as few vertical runs as their neighbours leave room for.
    fn align_lane(&mut self, route: usize, rows: &[Vec<usize>]) {
        let route = &self.routes[route];
        let mut points = &route[1..route.len() - 1];
        while let Some(first) = points.first() {
            let (mut low, mut high, mut length) = (f32::MIN, f32::MAX, 0);
            for point in points {
                let here = &self.places[*point];
                let others = rows[here.row].iter().filter(|other| *other != point).map(|other| &self.places[*other]);
                let (left, right) = others.fold((low, high), |(left, right), other| {
                    let reach = other.width / 2.0 + LANE_GAP - 0.5;
                    if other.x < here.x {
                        (left.max(other.x + reach), right)
                    } else {
                        (left, right.min(other.x - reach))
                    }
                });
                if left > right && length > 0 {
                    break;
                }
                (low, high, length) = (left, right, length + 1);
            }
            let x = self.places[*first].x.max(low).min(high);
            points[..length].iter().for_each(|point| self.places[*point].x = x);
            points = &points[length..];
        }
    }

    /// Puts a row as near to the wanted spots as its order allows: places that would overlap move as one block.
    fn pack(&mut self, row: &[usize], wanted: &[(f32, f32)]) {
        let mut offsets = vec![0.0];
        for pair in row.windows(2) {
            let widths = self.places[pair[0]].width + self.places[pair[1]].width;
            offsets.push(offsets[offsets.len() - 1] + widths / 2.0 + if widths > 0.0 { GAP } else { LANE_GAP });
        }
        let mut blocks: Vec<(f32, f32, usize)> = Vec::new();
        for ((spot, weight), offset) in wanted.iter().zip(&offsets) {
            let (mut shift, mut weight, mut size) = (spot - offset, *weight, 1);
            while let Some((other_shift, other_weight, other_size)) = blocks.pop_if(|block| block.0 > shift) {
                shift = (shift * weight + other_shift * other_weight) / (weight + other_weight);
                (weight, size) = (weight + other_weight, size + other_size);
            }
            blocks.push((shift, weight, size));
        }
        let shifts = blocks.into_iter().flat_map(|(shift, _, size)| std::iter::repeat_n(shift, size));
        for ((place, offset), shift) in row.iter().zip(offsets).zip(shifts) {
            self.places[*place].x = shift + offset;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use std::collections::BTreeSet;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 48, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn boxes_never_overlap_and_edges_visit_every_row_between_their_ends(
            floats in prop::collection::vec(any::<bool>(), 12),
            ends in prop::collection::vec((0..12usize, 0..12usize), 0..24),
        ) {
            let links: Vec<Link> =
                ends.into_iter().filter(|(a, b)| a != b).map(|(upper, lower)| Link { upper, lower, weight: 1.0 }).collect();
            let Layout { places, routes } = Layout::new(&[50.0; 12], &floats, &links);
            for (index, one) in places.iter().enumerate() {
                for other in places[..index].iter().filter(|other| other.row == one.row) {
                    prop_assert!((one.x - other.x).abs() > (one.width + other.width) / 2.0);
                }
            }
            let ends = routes.iter().map(|route| BTreeSet::from([route[0], route[route.len() - 1]]));
            prop_assert!(ends.eq(links.iter().map(|link| BTreeSet::from([link.upper, link.lower]))));
            for step in routes.iter().flat_map(|route| route.windows(2)) {
                prop_assert_eq!(places[step[0]].row + 1, places[step[1]].row);
            }
        }
    }
}
