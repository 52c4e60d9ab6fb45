//! Nodes sorted into square cells, so that a search for paths looks only at those nearby.

use std::ops::Range;

use crate::Vector;

/// A set of nodes at one instant, from which a search takes those that it is done with.
pub struct Cells {
    range: f64,
    corner: Vector,
    /// A cell's side is at least the range, so that neighbours lie in adjacent cells.
    cells_per_metre: f64,
    columns: usize,
    /// For each cell, row by row, its part of `nodes`. An empty border lies round the field.
    parts: Vec<Range<usize>>,
    nodes: Vec<(u32, Vector)>,
}

impl Cells {
    pub fn new(places: &[Vector], range: f64) -> Self {
        let (mut corner, mut far) = (places[0], places[0]);
        for place in places {
            corner = Vector { x: corner.x.min(place.x), y: corner.y.min(place.y) };
            far = Vector { x: far.x.max(place.x), y: far.y.max(place.y) };
        }
        // However thin the network is, it has at most about three cells for each node.
        let (size, count) = (far - corner, places.len() as f64);
        let side = range.max((size.x * size.y / count).sqrt()).max((size.x + size.y) / count);
        let cells_per_metre = 0.999 / side;
        let columns = (size.x * cells_per_metre) as usize + 3;
        let parts = vec![0..0; columns * ((size.y * cells_per_metre) as usize + 3)];
        let nodes = vec![(0, corner); places.len()];
        let mut cells = Self { range, corner, cells_per_metre, columns, parts, nodes };

        let homes = Vec::from_iter(places.iter().map(|place| cells.cell_of(*place)));
        homes.iter().for_each(|home| cells.parts[*home].end += 1);
        let mut start = 0;
        for part in &mut cells.parts {
            (*part, start) = (start..start, start + part.end);
        }
        for ((node, place), home) in (0..).zip(places).zip(homes) {
            cells.nodes[cells.parts[home].end] = (node, *place);
            cells.parts[home].end += 1;
        }
        cells
    }

    /// Shows `keep` each node within range of one's place, with the square of its distance, and takes
    /// out those for which it returns false.
    pub fn visit_near(&mut self, place: Vector, mut keep: impl FnMut(u32, f64) -> bool) {
        let home = self.cell_of(place);
        for middle in [home - self.columns, home, home + self.columns] {
            for part in &mut self.parts[middle - 1..=middle + 1] {
                for index in part.clone() {
                    let (node, there) = self.nodes[index];
                    let square = (place - there).square();
                    if square <= self.range * self.range && !keep(node, square) {
                        self.nodes.swap(index, part.start);
                        part.start += 1;
                    }
                }
            }
        }
    }

    fn cell_of(&self, place: Vector) -> usize {
        let Vector { x, y } = (place - self.corner) * self.cells_per_metre;
        (y as usize + 1) * self.columns + x as usize + 1
    }
}
