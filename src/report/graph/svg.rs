//! Drawing a picture as SVG. The page's style sheet gives the colours.

use super::arrows::{Arrow, Flow};
use super::changes::Mark;
use super::layout::{Layout, Link};
use super::picture::{NodeBox, Picture};
use maud::{Markup, html};

const CHARACTER_WIDTH: f32 = 7.3;
const LINE_HEIGHT: f32 = 15.0;
const ROW_GAP: f32 = 32.0;
const MARGIN: f32 = 18.0;
const ARROW_HEAD: f32 = 6.0;
/// The room for a label such as `local 3` above a frame state.
const SLOT_WIDTH: f32 = 56.0;

/// Only an odd graph has more, such as a switch whose keys all lead to one place, and it could not be read anyway.
const MOST_ARROWS: usize = 400;

fn box_height(node: &NodeBox) -> f32 {
    LINE_HEIGHT * if node.outcome.is_empty() { 1.0 } else { 2.0 } + 8.0
}

struct Canvas<'a> {
    boxes: &'a [NodeBox],
    layout: Layout,
    /// The top and the height of each row.
    rows: Vec<(f32, f32)>,
}

/// The drawing, and the least width in pixels at which it can be read.
pub(in crate::report) fn svg(picture: &Picture) -> (Markup, f32) {
    let (boxes, arrows) = (&picture.boxes, &picture.arrows[..picture.arrows.len().min(MOST_ARROWS)]);
    let text_width = |text: &str| console::measure_text_width(text) as f32 * CHARACTER_WIDTH + 16.0;
    let box_width = |(index, node): (usize, &NodeBox)| {
        let slots = if node.state { arrows.iter().filter(|arrow| arrow.to == index).count() } else { 0 };
        text_width(&node.title).max(text_width(&node.outcome)).max(slots as f32 * SLOT_WIDTH)
    };
    let widths: Vec<f32> = boxes.iter().enumerate().map(box_width).collect();
    let links: Vec<Link> = arrows.iter().map(link).collect();
    let layout = Layout::new(&widths, &boxes.iter().map(|node| !node.fixed).collect::<Vec<_>>(), &links);

    let mut rows = vec![(0.0, 0.0_f32); layout.places.iter().map(|place| place.row + 1).max().unwrap_or(0)];
    for (node, place) in boxes.iter().zip(&layout.places) {
        rows[place.row].1 = rows[place.row].1.max(box_height(node));
    }
    let mut bottom = 0.0;
    for (top, height) in &mut rows {
        *top = bottom;
        bottom += *height + ROW_GAP;
    }
    let width = layout.places.iter().map(|place| place.x + place.width / 2.0).fold(0.0, f32::max) + 2.0 * MARGIN;
    let height = (bottom - ROW_GAP).max(0.0) + 2.0 * MARGIN;
    let canvas = Canvas { boxes, layout, rows };
    let least_width = (width * 0.7).round();
    let drawing = html! {
        svg.graph role="img" aria-label=(picture.title) width=(width.round()) style={ "min-width:" (least_width) "px" }
            viewBox=(format!("-{MARGIN} -{MARGIN} {width:.0} {height:.0}")) {
            @for (index, arrow) in arrows.iter().enumerate() { (canvas.arrow(index, arrow)) }
            @for index in 0..boxes.len() { (canvas.node(index)) }
        }
    };
    (drawing, least_width)
}

fn link(arrow: &Arrow<usize>) -> Link {
    let (upper, lower) = if arrow.backward { (arrow.to, arrow.from) } else { (arrow.from, arrow.to) };
    let weight = match arrow.flow {
        Flow::Control if !arrow.backward => 8.0,
        Flow::Control | Flow::Data | Flow::Memory | Flow::State => 1.0,
        Flow::Tie => 0.5,
    };
    Link { upper, lower, weight }
}

impl Canvas<'_> {
    /// The top and bottom of a place: of its box, or of its row if an edge passes through.
    fn span(&self, place: usize) -> (f32, f32) {
        let (top, height) = self.rows[self.layout.places[place].row];
        let spare = self.boxes.get(place).map_or(0.0, |node| (height - box_height(node)) / 2.0);
        (top + spare, top + height - spare)
    }

    /// Where a route meets its upper or lower box. The edges at one side are spread out in the order that they arrive.
    fn port(&self, route: usize, upper: bool) -> f32 {
        let Layout { places, routes } = &self.layout;
        let end = |route: &[usize]| {
            if upper { (route[0], route[1]) } else { (route[route.len() - 1], route[route.len() - 2]) }
        };
        let (place, next) = end(&routes[route]);
        let sharing = routes.iter().map(|route| end(route)).enumerate().filter(|(_, (other, _))| *other == place);
        let before = sharing.clone().filter(|(other, (_, far))| (places[*far].x, *other) < (places[next].x, route));
        let share = (before.count() as f32 + 0.5) / sharing.count() as f32;
        places[place].x + (share - 0.5) * (places[place].width - 12.0)
    }

    fn arrow(&self, index: usize, arrow: &Arrow<usize>) -> Markup {
        let route = &self.layout.routes[index];
        let (first, last) = (route[0], route[route.len() - 1]);
        let points_down = first == arrow.from;
        let (top, bottom) =
            ((self.port(index, true), self.span(first).1), (self.port(index, false), self.span(last).0));
        let (head, tail, direction) = if points_down { (bottom, top, 1.0) } else { (top, bottom, -1.0) };

        let mut path = format!("M{:.0} {:.0}", top.0, top.1 + if points_down { 0.0 } else { ARROW_HEAD });
        let mut x = top.0;
        for place in &route[1..] {
            let row_top = self.rows[self.layout.places[*place].row].0;
            let (next_x, end) = if *place == last {
                (bottom.0, bottom.1 - if points_down { ARROW_HEAD } else { 0.0 })
            } else {
                (self.layout.places[*place].x, self.span(*place).1)
            };
            let (start, stop) = (row_top - ROW_GAP + if points_down { 0.0 } else { ARROW_HEAD }, row_top.min(end));
            let middle = (start + stop) / 2.0;
            path += &format!("V{start:.0}C{x:.0} {middle:.0} {next_x:.0} {middle:.0} {next_x:.0} {stop:.0}V{end:.0}");
            x = next_x;
        }
        let tip = format!("M{:.0} {:.0}l-4 {}h8z", head.0, head.1, -direction * (ARROW_HEAD + 1.0));
        // A successor is named where it leaves its node, and an operand where it arrives.
        let (spot, is_above) = if arrow.flow == Flow::Control { (tail, !points_down) } else { (head, points_down) };
        let is_leftmost =
            spot.0 < self.layout.places[if arrow.flow == Flow::Control { arrow.from } else { arrow.to }].x - 1.0;
        let class = match arrow.flow {
            Flow::Control => "control",
            Flow::Data => "data",
            Flow::Memory => "memory",
            Flow::State => "state",
            Flow::Tie => "tie",
        };
        html! {
            g.edge.(class).taken[arrow.taken] {
                path d=(path) {}
                path.tip d=(tip) {}
                @if !arrow.label.is_empty() {
                    text.before[is_leftmost] x=((spot.0 + if is_leftmost { -6.0 } else { 6.0 }).round()) y=(spot.1 + if is_above { -4.0 } else { 11.0 }) { (arrow.label) }
                }
            }
        }
    }

    fn node(&self, index: usize) -> Markup {
        let (node, place, (top, bottom)) = (&self.boxes[index], &self.layout.places[index], self.span(index));
        let (x, width) = (place.x.round(), place.width.round());
        let left = x - width / 2.0;
        let has = |mark| node.mark == Some(mark);
        html! {
            g.node.ran[node.ran].state[node.state].exit[node.deoptimized]
                .added[has(Mark::Added)].removed[has(Mark::Removed)].changed[has(Mark::Changed)] {
                title { (node.about) }
                @if node.differs {
                    rect.differs x=(left - 4.0) y=(top - 4.0) width=(width + 8.0) height=(bottom - top + 8.0) rx="14" {}
                }
                rect x=(left) y=(top) width=(width) height=(bottom - top) rx=(if node.fixed { 2 } else { 11 }) {}
                text x=(x) y=(top + LINE_HEIGHT + 1.0) { (node.title) }
                @if !node.outcome.is_empty() { text.value x=(x) y=(top + 2.0 * LINE_HEIGHT + 1.0) { (node.outcome) } }
                @if node.cut { text x=(left + 2.0) y=(top - 4.0) { "⋯" } }
            }
        }
    }
}
