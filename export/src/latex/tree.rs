//! Trees of typeset lines, cut into parts that fit a page. Lengths are estimates, in points.

use std::collections::VecDeque;
use std::fmt::Write;

use super::math::{Block, Math};

const PAGE_WIDTH: f32 = 700.0;
const PAGE_HEIGHT: f32 = 380.0;
/// The width at which a formula is wrapped.
const FORMULA_WIDTH: f32 = 440.0;
const LINE_HEIGHT: f32 = 12.0;
/// The space that `bussproofs` leaves between premises, around a formula, and around a bar.
const GAP: f32 = 14.5;
const OVERHANG: f32 = 8.0;
const BAR_HEIGHT: f32 = 4.5;
/// The commands of `bussproofs`, by the number of premises.
const INFERENCES: [&str; 5] = ["UnaryInfC", "BinaryInfC", "TrinaryInfC", "QuaternaryInfC", "QuinaryInfC"];

/// A derivation, and the parts that have been cut out of it.
#[derive(Default)]
pub(super) struct Forest {
    /// The whole comes last.
    parts: Vec<Tree>,
}

pub(super) struct Tree {
    conclusion: Block,
    above: Above,
    /// Definitions of the abbreviations that the conclusion is the first to use.
    pub notes: Vec<Math>,
    extent: Extent,
}

enum Above {
    /// The conclusion is an assumption.
    Nothing,
    /// The part at this position in the forest.
    Part(usize),
    Rule(Bar, Vec<Tree>),
    /// A rule with too many premises for one row. They are parts, and are listed in a column.
    Column(Bar, Vec<(usize, Block)>),
}

pub(super) struct Bar {
    pub label: Math,
    pub is_dashed: bool,
}

/// The size of a tree, and where its conclusion starts and ends.
#[derive(Clone, Copy)]
struct Extent {
    width: f32,
    height: f32,
    start: f32,
    end: f32,
}

impl Extent {
    fn of(block: &Block) -> Extent {
        let width = block.width + OVERHANG;
        Extent { width, height: block.lines as f32 * LINE_HEIGHT, start: 0.0, end: width }
    }

    /// The conclusion is centred below the conclusions of the premises, and the label follows the bar.
    fn of_rule(conclusion: &Block, bar: &Bar, premises: impl IntoIterator<Item = Extent>) -> Extent {
        let (mut row, mut height, mut span) = (-GAP, 0.0_f32, None);
        for premise in premises {
            row += GAP;
            span = Some((span.map_or(row + premise.start, |(start, _)| start), row + premise.end));
            row += premise.width;
            height = height.max(premise.height);
        }
        let (own, (first, last)) = (Extent::of(conclusion), span.unwrap_or((0.0, 0.0)));
        let start = (first + last - own.width) / 2.0;
        let shift = (-start).max(0.0);
        let right = row.max(last.max(start + own.width) + 0.8 * bar.label.width() + 3.0);
        let height = height + BAR_HEIGHT + own.height;
        Extent { width: right + shift, height, start: start + shift, end: start + shift + own.width }
    }
}

impl Tree {
    pub fn assumption(conclusion: &Math) -> Tree {
        let conclusion = conclusion.block(FORMULA_WIDTH);
        Tree { extent: Extent::of(&conclusion), conclusion, above: Above::Nothing, notes: Vec::new() }
    }

    /// Whether making it a part would save room.
    fn is_worth_cutting(&self) -> bool {
        matches!(self.above, Above::Rule(..) | Above::Column(..))
    }
}

impl Forest {
    /// Applies a rule, and cuts out premises, the largest first, until the result fits.
    pub fn infer(&mut self, conclusion: &Math, bar: Bar, mut premises: Vec<Tree>) -> Tree {
        let conclusion = conclusion.block(FORMULA_WIDTH);
        while premises.len() <= INFERENCES.len() {
            let extent = Extent::of_rule(&conclusion, &bar, premises.iter().map(|premise| premise.extent));
            let is_too_wide = extent.width > PAGE_WIDTH;
            let size = |tree: &Tree| if is_too_wide { tree.extent.width } else { tree.extent.height };
            let candidates = (0..premises.len()).filter(|&position| premises[position].is_worth_cutting());
            match candidates.max_by(|&one, &other| size(&premises[one]).total_cmp(&size(&premises[other]))) {
                Some(largest) if is_too_wide || extent.height > PAGE_HEIGHT => {
                    let stub = self.cut(premises.remove(largest));
                    premises.insert(largest, stub);
                }
                None if is_too_wide => break,
                _ => return Tree { conclusion, above: Above::Rule(bar, premises), notes: Vec::new(), extent },
            }
        }
        self.column(conclusion, bar, premises)
    }

    fn cut(&mut self, tree: Tree) -> Tree {
        let (conclusion, mut extent) = (tree.conclusion.clone(), Extent::of(&tree.conclusion));
        extent.height += LINE_HEIGHT + BAR_HEIGHT;
        Tree { conclusion, above: Above::Part(self.add(tree)), notes: Vec::new(), extent }
    }

    fn column(&mut self, conclusion: Block, bar: Bar, premises: Vec<Tree>) -> Tree {
        let row = |premise: Tree| match premise.above {
            Above::Part(part) => (part, premise.conclusion),
            _ => {
                let block = premise.conclusion.clone();
                (self.add(premise), block)
            }
        };
        let rows: Vec<(usize, Block)> = premises.into_iter().map(row).collect();
        let width = rows.iter().map(|(_, block)| block.width + 40.0).fold(0.0, f32::max);
        let column = Block { latex: String::new(), width, lines: rows.iter().map(|(_, block)| block.lines).sum() };
        let extent = Extent::of_rule(&conclusion, &bar, [Extent::of(&column)]);
        Tree { conclusion, above: Above::Column(bar, rows), notes: Vec::new(), extent }
    }

    /// Makes a tree a part, and gives its position.
    pub fn add(&mut self, tree: Tree) -> usize {
        self.parts.push(tree);
        self.parts.len() - 1
    }

    /// Writes the whole, and then each part after the one that cites it.
    pub fn write(&self, text: &mut String) {
        let mut writer = Writer { text, waiting: VecDeque::from([(self.parts.len() - 1, 0)]), cited: 0, notes: vec![] };
        while let Some((part, number)) = writer.waiting.pop_front() {
            let name = if number == 0 { String::new() } else { format!("$\\Pi_{{{number}}}$:") };
            _ = writeln!(writer.text, "\\begin{{haepart}}{{{name}}}");
            writer.tree(&self.parts[part]);
            writer.text.push_str("\\DisplayProof\n\\end{haepart}\n");
            for note in writer.notes.drain(..) {
                _ = writeln!(writer.text, "{{\\small\\hangindent=3em {}\\par}}", note.inline());
            }
        }
    }
}

struct Writer<'a> {
    text: &'a mut String,
    /// The parts that have been cited and not yet written, with their numbers.
    waiting: VecDeque<(usize, usize)>,
    cited: usize,
    notes: Vec<&'a Math>,
}

impl<'a> Writer<'a> {
    /// The recursion is no deeper than a page is high.
    fn tree(&mut self, tree: &'a Tree) {
        let conclusion = &tree.conclusion.latex;
        self.notes.extend(&tree.notes);
        match &tree.above {
            Above::Nothing => _ = writeln!(self.text, "\\AxiomC{{{conclusion}}}"),
            Above::Part(part) => {
                let name = self.cite(*part);
                _ = writeln!(self.text, "\\AxiomC{{{name}}}\\noLine\\UnaryInfC{{{conclusion}}}");
            }
            Above::Rule(bar, premises) => {
                premises.iter().for_each(|premise| self.tree(premise));
                self.text.push_str(if premises.is_empty() { "\\AxiomC{}" } else { "" });
                self.inference(bar, premises.len().max(1), conclusion);
            }
            Above::Column(bar, rows) => {
                let row = |(part, block): &(usize, Block)| format!("{}: & {}", self.cite(*part), block.latex);
                let rows = rows.iter().map(row).collect::<Vec<_>>().join("\\\\\n  ");
                _ = writeln!(
                    self.text,
                    "\\AxiomC{{\\begin{{tabular}}[b]{{@{{}}r@{{\\ }}l@{{}}}}{rows}\\end{{tabular}}}}"
                );
                self.inference(bar, 1, conclusion);
            }
        }
    }

    fn inference(&mut self, bar: &Bar, premises: usize, conclusion: &str) {
        let (label, dashes) = (bar.label.latex(), if bar.is_dashed { "\\dashedLine" } else { "" });
        let command = INFERENCES[premises - 1];
        _ = writeln!(self.text, "\\RightLabel{{\\scriptsize ${label}$}}{dashes}\\{command}{{{conclusion}}}");
    }

    fn cite(&mut self, part: usize) -> String {
        self.cited += 1;
        self.waiting.push_back((part, self.cited));
        format!("$\\Pi_{{{}}}$", self.cited)
    }
}
