//! What a round takes to hold between elements, as a tree that grows from the candidate.

use std::collections::{BTreeMap, VecDeque};
use std::fmt::{self, Write};

use hashbrown::HashMap;

use crate::contents::{Edge, Element, Round, Standing};

const WIDTH: f64 = 560.0;
const ROW: f64 = 32.0;
const MOST_COLUMNS: usize = 6;
const MOST_NODES: usize = 24;
/// Of the edges that close a cycle.
const MOST_CHORDS: usize = 12;

const KEY: &str = "<span class='key known'>known fact</span><span class='key guessed'>guess</span>\
                              <span class='key refuted'>refuted guess</span>";

struct Node {
    /// Several, if they have one edge each, to the same element and of the same standing.
    elements: Vec<Element>,
    parent: Option<(usize, Standing)>,
    column: usize,
    row: f64,
}

#[derive(Default)]
struct Forest {
    nodes: Vec<Node>,
    positions: HashMap<Element, usize>,
}

pub(super) fn figure(out: &mut String, round: &Round) -> fmt::Result {
    let edges = &round.diagram.edges;
    if edges.is_empty() {
        return Ok(());
    }
    let candidate = round.candidate.as_ref().and_then(|it| it.elements.first()).map(|&(_, element)| element);
    let mut forest = Forest::spanning(edges, candidate);
    let rows = forest.arrange();
    let nodes = &forest.nodes;
    let columns = nodes.iter().map(|node| node.column + 1).max().unwrap_or(1) as f64;
    let centre = |node: &Node| [(node.column as f64 + 0.5) * WIDTH / columns, (node.row + 0.5) * ROW];
    write!(out, "<figure><svg role='img' aria-label='Guesses and facts' viewBox='0 0 {WIDTH} {}'>", rows * ROW)?;

    let mut drawn = 0;
    for node in nodes {
        if let Some((parent, standing)) = node.parent {
            let ([x0, y0], [x1, y1]) = (centre(&nodes[parent]), centre(node));
            let (class, bend) = (standing.class(), f64::midpoint(x0, x1));
            write!(
                out,
                "<path class='{class}' d='M{x0:.0} {y0:.0}C{bend:.0} {y0:.0} {bend:.0} {y1:.0} {x1:.0} {y1:.0}'/>"
            )?;
            drawn += node.elements.len();
        }
    }
    for (standing, ends) in edges.iter().filter_map(|edge| Some((edge.standing, forest.chord(edge)?))).take(MOST_CHORDS)
    {
        let [[x0, y0], [x1, y1]] = ends.map(centre);
        let (class, x, y) = (standing.class(), f64::midpoint(x0, x1) + ROW, f64::midpoint(y0, y1) + ROW * 0.8);
        write!(out, "<path class='{class}' d='M{x0:.0} {y0:.0}Q{x:.0} {y:.0} {x1:.0} {y1:.0}'/>")?;
        drawn += 1;
    }
    for node in nodes {
        let ([x, y], label) = (centre(node), label(&node.elements));
        let width = (7.2 * label.chars().count() as f64 + 14.0).max(24.0);
        let root = if candidate.is_some_and(|it| node.elements == [it]) { " root" } else { "" };
        write!(out, "<g class='node{root}' transform='translate({x:.0} {y:.0})'>")?;
        write!(
            out,
            "<rect x='{:.0}' y='-12' width='{width:.0}' height='24' rx='12'/><text>{label}</text></g>",
            -width / 2.0
        )?;
    }
    write!(out, "</svg><figcaption>{KEY}")?;
    if drawn < edges.len() {
        write!(out, "{} more not drawn", edges.len() - drawn)?;
    }
    out.write_str("</figcaption></figure>")
}

impl Forest {
    /// Searches in breadth from the candidate, and then from the refuted guesses and the latest edges that it missed.
    fn spanning(edges: &[Edge], candidate: Option<Element>) -> Self {
        let mut neighbours = HashMap::<Element, Vec<(Standing, Element)>>::new();
        for &Edge { ends: [one, other], standing } in edges {
            neighbours.entry(one).or_default().push((standing, other));
            neighbours.entry(other).or_default().push((standing, one));
        }
        let busier_end = |edge: &Edge| edge.ends.into_iter().max_by_key(|end| neighbours[end].len());
        let refuted = edges.iter().filter(|edge| edge.standing == Standing::Refuted).filter_map(busier_end);
        let roots = candidate.filter(|it| neighbours.contains_key(it)).into_iter().chain(refuted);
        let mut forest = Forest::default();
        let mut is_cut = false;
        for (root, is_wanted) in
            roots.map(|it| (it, true)).chain(edges.iter().rev().filter_map(busier_end).map(|it| (it, false)))
        {
            // Once a tree is cut short, an element that is left may belong to it, and would only seem to stand apart.
            if !forest.positions.contains_key(&root) && (is_wanted || !is_cut) && forest.nodes.len() < MOST_NODES {
                is_cut |= forest.grow(root, &neighbours);
            }
        }
        forest
    }

    /// Says whether it had to leave something out.
    fn grow(&mut self, root: Element, neighbours: &HashMap<Element, Vec<(Standing, Element)>>) -> bool {
        let mut pending = VecDeque::from([self.add(vec![root], None)]);
        while let Some(parent) = pending.pop_front() {
            let mut children = BTreeMap::<(Standing, Option<Element>), Vec<Element>>::new();
            for &(standing, element) in &neighbours[&self.nodes[parent].elements[0]] {
                let stands_alone = neighbours[&element].len() > 1 || self.positions.contains_key(&element);
                children.entry((standing, stands_alone.then_some(element))).or_default().push(element);
            }
            for ((standing, alone), elements) in children {
                if self.positions.contains_key(&elements[0]) {
                    continue;
                }
                if self.nodes.len() >= MOST_NODES || self.nodes[parent].column + 1 >= MOST_COLUMNS {
                    return true;
                }
                let child = self.add(alone.map_or(elements, |element| vec![element]), Some((parent, standing)));
                pending.extend(alone.map(|_| child));
            }
        }
        false
    }

    fn add(&mut self, mut elements: Vec<Element>, parent: Option<(usize, Standing)>) -> usize {
        let position = self.nodes.len();
        elements.sort_unstable();
        self.positions.extend(elements.iter().map(|&element| (element, position)));
        let column = parent.map_or(0, |(parent, _)| self.nodes[parent].column + 1);
        self.nodes.push(Node { elements, parent, column, row: 0.0 });
        position
    }

    /// Gives each leaf a row, and puts a parent midway between its children. Returns the number of rows.
    fn arrange(&mut self) -> f64 {
        let mut rows = 0.0;
        self.arrange_children(None, &mut rows);
        rows
    }

    fn arrange_children(&mut self, parent: Option<usize>, rows: &mut f64) -> Option<f64> {
        let mut span = None;
        for child in 0..self.nodes.len() {
            if self.nodes[child].parent.map(|(parent, _)| parent) == parent {
                let row = self.arrange_children(Some(child), rows).unwrap_or_else(|| {
                    *rows += 1.0;
                    *rows - 1.0
                });
                self.nodes[child].row = row;
                span = Some((span.map_or(row, |(first, _)| first), row));
            }
        }
        span.map(|(first, last)| f64::midpoint(first, last))
    }

    /// The nodes at the ends of an edge that the trees lack.
    fn chord(&self, edge: &Edge) -> Option<[&Node; 2]> {
        let (one, other) = (*self.positions.get(&edge.ends[0])?, *self.positions.get(&edge.ends[1])?);
        let joins = |child: usize, parent| self.nodes[child].parent == Some((parent, edge.standing));
        (!joins(one, other) && !joins(other, one)).then(|| [&self.nodes[one], &self.nodes[other]])
    }
}

/// `2–4, 7`, or only the count where that would be long.
fn label(elements: &[Element]) -> String {
    let run = |run: &[Element]| match run {
        [one] => one.to_string(),
        [one, other] => format!("{one}, {other}"),
        _ => format!("{}–{}", run[0], run[run.len() - 1]),
    };
    let runs = elements.chunk_by(|one, next| one.checked_add(1) == Some(*next));
    let listed = runs.take(8).map(run).collect::<Vec<_>>().join(", ");
    if elements.len() > 1 && listed.chars().count() > 16 { format!("{} others", elements.len()) } else { listed }
}
