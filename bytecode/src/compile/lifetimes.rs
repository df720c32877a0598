//! What each closure captures, and how long each variable of a function lives.

use hae_kernel::deep;
use hae_optimise::{Atom, Block, Module, Operator, Statement, Variable};
use hashbrown::{HashMap, HashSet};

/// The free variables of each closure, by the variable that holds it.
pub type Captures = HashMap<Variable, Vec<Variable>>;

pub fn captures(module: &Module) -> Captures {
    let mut finder = CaptureFinder { depths: vec![0; module.variables.count()], ..CaptureFinder::default() };
    module.functions.iter().for_each(|function| finder.block(&function.body));
    finder.captures
}

#[derive(Default)]
struct CaptureFinder {
    /// How many closures are around the binder of each variable.
    depths: Vec<usize>,
    open: Vec<(Vec<Variable>, HashSet<Variable>)>,
    captures: Captures,
}

impl CaptureFinder {
    fn block(&mut self, block: &Block) {
        block.parameters.iter().for_each(|parameter| self.depths[parameter.index()] = self.open.len());
        for statement in &block.statements {
            self.mention(&statement.operands);
            let is_closure = statement.operator == Operator::Lambda;
            self.open.extend(is_closure.then(Default::default));
            statement.blocks.iter().for_each(|inner| deep(|| self.block(inner)));
            if is_closure && let Some((captured, _)) = self.open.pop() {
                self.captures.insert(statement.binds[0], captured);
            }
            statement.binds.iter().for_each(|bound| self.depths[bound.index()] = self.open.len());
        }
        self.mention(&block.results);
    }

    fn mention(&mut self, atoms: &[Atom]) {
        for variable in atoms.iter().filter_map(Atom::variable) {
            for (captured, seen) in self.open[self.depths[variable.index()]..].iter_mut().rev() {
                if !seen.insert(variable) {
                    break;
                }
                captured.push(variable);
            }
        }
    }
}

/// Time runs along the text of a function. It ticks at each statement, at the start of each arm, and at the end of
/// each block. Code generation keeps the same clock.
pub type Time = usize;

pub struct Lifetime {
    birth: Time,
    /// When it is used, in order. A variable from outside a loop is also wanted at the loop's end.
    pub mentions: Vec<Time>,
    pub uses: usize,
}

#[derive(Default)]
pub struct Lifetimes {
    pub of: HashMap<Variable, Lifetime>,
    /// The end of each choice, by its start.
    pub ends: HashMap<Time, Time>,
    /// For each arm, by its start: its end, and the start of the choice whose end it goes on from.
    pub sequels: HashMap<Time, (Time, Time)>,
}

impl Lifetime {
    pub fn death(&self) -> Time {
        self.mentions.last().copied().unwrap_or(self.birth)
    }

    pub fn next_mention(&self, after: Time) -> Option<Time> {
        self.mentions.get(self.mentions.partition_point(|&time| time <= after)).copied()
    }
}

pub fn lifetimes(body: &Block, captured: &[Variable], captures: &Captures) -> Lifetimes {
    let mut timer = Timer { captures, now: 0, lifetimes: Lifetimes::default(), loops: Vec::new() };
    timer.bind(captured);
    timer.block(body, None);
    timer.lifetimes
}

struct Timer<'a> {
    captures: &'a Captures,
    now: Time,
    lifetimes: Lifetimes,
    /// When each enclosing loop began, and the variables that must outlive it.
    loops: Vec<(Time, Vec<Variable>)>,
}

impl Timer<'_> {
    /// `join` is the start of the join whose attempt ends with this block. Gives whether the block may jump out.
    fn block(&mut self, block: &Block, join: Option<Time>) -> bool {
        self.bind(&block.parameters);
        let mut jumps = false;
        for (count, statement) in (1..).zip(&block.statements) {
            self.now += 1;
            statement.operands.iter().filter_map(Atom::variable).for_each(|operand| self.mention(operand));
            match statement.operator {
                Operator::Lambda => self.captures[&statement.binds[0]].iter().for_each(|&it| self.mention(it)),
                Operator::Loop | Operator::Least => self.repeated(&statement.blocks[0]),
                Operator::Jump => jumps = true,
                _ if statement.blocks.is_empty() => {}
                _ => {
                    let is_tail = count == block.statements.len() && block.ends_in_tail();
                    jumps |= self.choice(statement, join.filter(|_| is_tail));
                }
            }
            self.bind(&statement.binds);
        }
        self.now += 1;
        block.results.iter().filter_map(Atom::variable).for_each(|result| self.mention(result));
        jumps
    }

    fn repeated(&mut self, body: &Block) {
        self.now += 1;
        self.loops.push((self.now, Vec::new()));
        deep(|| self.block(body, None));
        self.now += 1;
        let (_, outliving) = self.loops.pop().unwrap_or_default();
        for variable in outliving.into_iter().chain([body.parameters[0]]) {
            self.lifetimes.of.entry(variable).and_modify(|lifetime| lifetime.mentions.push(self.now));
        }
    }

    fn choice(&mut self, choice: &Statement, join: Option<Time>) -> bool {
        let (start, mut any_jumps) = (self.now, false);
        for (position, arm) in choice.blocks.iter().enumerate() {
            self.now += 1;
            if !arm.parameters.is_empty() {
                choice.operands.iter().filter_map(Atom::variable).for_each(|subject| self.mention(subject));
            }
            let (arm_start, is_attempt) = (self.now, choice.operator == Operator::Join && position == 0);
            let jumps = deep(|| self.block(arm, if is_attempt { Some(start) } else { join }));
            any_jumps |= jumps && !is_attempt;
            // An arm in which an attempt succeeds passes over the rest of the join too.
            if !is_attempt {
                self.lifetimes.sequels.insert(arm_start, (self.now, join.filter(|_| !jumps).unwrap_or(start)));
            }
        }
        self.lifetimes.ends.insert(start, self.now);
        any_jumps
    }

    fn bind(&mut self, variables: &[Variable]) {
        let lifetime = |&variable| (variable, Lifetime { birth: self.now, mentions: Vec::new(), uses: 0 });
        self.lifetimes.of.extend(variables.iter().map(lifetime));
    }

    fn mention(&mut self, variable: Variable) {
        let lifetime = self.lifetimes.of.get_mut(&variable).expect("the module has been checked");
        lifetime.mentions.push(self.now);
        lifetime.uses += 1;
        let outermost = self.loops.partition_point(|(start, _)| *start <= lifetime.birth);
        if let Some((_, outliving)) = self.loops.get_mut(outermost) {
            outliving.push(variable);
        }
    }
}
