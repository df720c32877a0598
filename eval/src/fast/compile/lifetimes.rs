//! What each closure captures, and how long each variable of a function lives.

use hae_kernel::deep;
use hae_optimise::{Atom, Block, Module, Operator, Variable};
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

#[derive(Clone, Copy)]
pub struct Lifetime {
    birth: Time,
    /// The last use. For a variable from outside a loop, that is no earlier than the loop's end.
    pub death: Time,
    pub uses: usize,
}

pub fn lifetimes(body: &Block, captured: &[Variable], captures: &Captures) -> HashMap<Variable, Lifetime> {
    let mut timer = Timer { captures, now: 0, lifetimes: HashMap::new(), loops: Vec::new() };
    timer.bind(captured);
    timer.block(body);
    timer.lifetimes
}

struct Timer<'a> {
    captures: &'a Captures,
    now: Time,
    lifetimes: HashMap<Variable, Lifetime>,
    /// When each enclosing loop began, and the variables that must outlive it.
    loops: Vec<(Time, Vec<Variable>)>,
}

impl Timer<'_> {
    fn block(&mut self, block: &Block) {
        self.bind(&block.parameters);
        for statement in &block.statements {
            self.now += 1;
            let operands = statement.operands.iter().filter_map(Atom::variable);
            operands.clone().for_each(|operand| self.mention(operand));
            match statement.operator {
                Operator::Lambda => self.captures[&statement.binds[0]].iter().for_each(|&it| self.mention(it)),
                Operator::Loop | Operator::Least => {
                    self.now += 1;
                    self.loops.push((self.now, Vec::new()));
                    deep(|| self.block(&statement.blocks[0]));
                    self.now += 1;
                    let (_, mut outliving) = self.loops.pop().unwrap_or_default();
                    outliving.push(statement.blocks[0].parameters[0]);
                    for variable in outliving {
                        self.lifetimes.entry(variable).and_modify(|lifetime| lifetime.death = self.now);
                    }
                }
                _ => {
                    for arm in &statement.blocks {
                        self.now += 1;
                        if !arm.parameters.is_empty() {
                            operands.clone().for_each(|subject| self.mention(subject));
                        }
                        deep(|| self.block(arm));
                    }
                }
            }
            self.bind(&statement.binds);
        }
        self.now += 1;
        block.results.iter().filter_map(Atom::variable).for_each(|result| self.mention(result));
    }

    fn bind(&mut self, variables: &[Variable]) {
        let lifetime = Lifetime { birth: self.now, death: self.now, uses: 0 };
        self.lifetimes.extend(variables.iter().map(|&variable| (variable, lifetime)));
    }

    fn mention(&mut self, variable: Variable) {
        let lifetime = self.lifetimes.get_mut(&variable).expect("the module has been checked");
        lifetime.death = self.now;
        lifetime.uses += 1;
        let outermost = self.loops.partition_point(|(start, _)| *start <= lifetime.birth);
        if let Some((_, outliving)) = self.loops.get_mut(outermost) {
            outliving.push(variable);
        }
    }
}
