//! Finds what may have an effect, and what is needed.
//!
//! Values that can flow to the same place share a *shape*, found by unification. The shape of a closure has a slot for
//! each parameter and result, and says whether applying it may have an effect; that of a sum has a slot for each field.
//! So a lemma without `em` is effectful just when a guess can flow into a closure that it applies.
//!
//! A statement is *live* if it binds a needed variable, or if it may have an effect and its block is live.

use hae_kernel::deep;

use crate::form::{Atom, Block, FunctionId, Module, Operator, Statement, Variable};
use crate::horn::{Clauses, Flag};
use crate::types::{Type, TypeNode};

/// A place that holds a value: a variable, or a parameter, result or field of a shape.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Slot(usize);

#[derive(Clone)]
pub struct Shape {
    /// The parameters and the results of a closure, or the fields of the two variants of a sum.
    pub sides: [Vec<Slot>; 2],
    effect: Flag,
}

pub struct Flow<'m> {
    module: &'m Module,
    aborts_matter: bool,
    facts: Facts,
}

/// What the analysis found. It outlives the borrow of the module, so that the module can be pruned by it.
pub struct Facts {
    clauses: Clauses,
    needed: Vec<Flag>,
    parents: Vec<Slot>,
    shapes: Vec<Option<Shape>>,
    /// Each variable gets its slot when it is bound.
    variables: Vec<Slot>,
    /// Each function is treated as a closure that nothing else flows to.
    functions: Vec<Shape>,
    called: Vec<Flag>,
    /// For each statement of each function, in the order of [`Block::each_statement`].
    live: Vec<Vec<Flag>>,
    /// The slots that whoever calls the entry can see.
    pub exposed: Vec<Slot>,
}

/// Whether a block is live, and whether it may have an effect.
#[derive(Clone, Copy)]
struct Context {
    live: Flag,
    effect: Flag,
}

impl<'m> Flow<'m> {
    /// With `aborts_matter`, a check of an assumed instance counts as an effect.
    pub fn analyse(module: &'m Module, aborts_matter: bool) -> Facts {
        let facts = Facts {
            clauses: Clauses::new(),
            needed: Vec::new(),
            parents: Vec::new(),
            shapes: Vec::new(),
            variables: vec![Slot(0); module.variables.count()],
            functions: Vec::new(),
            called: Vec::new(),
            live: Vec::new(),
            exposed: Vec::new(),
        };
        let mut flow = Self { module, aborts_matter, facts };
        for function in &module.functions {
            let shape = flow.facts.new_shape([function.body.parameters.len(), function.results.len()]);
            flow.facts.functions.push(shape);
            let called = flow.facts.clauses.flag();
            flow.facts.called.push(called);
        }
        for (index, function) in module.functions.iter().enumerate() {
            flow.facts.live.push(Vec::new());
            let (shape, live) = (flow.facts.functions[index].clone(), flow.facts.called[index]);
            flow.block(&function.body, &shape.sides[0], &shape.sides[1], Context { live, effect: shape.effect });
        }
        flow.expose_entry();
        flow.facts
    }

    fn block(&mut self, block: &Block, parameters: &[Slot], results: &[Slot], context: Context) {
        self.receive(&block.parameters, parameters, Flag::ALWAYS);
        for statement in &block.statements {
            deep(|| self.statement(statement, context));
        }
        self.send(&block.results, results, context.live);
    }

    fn statement(&mut self, statement: &Statement, outer: Context) {
        let Statement { binds, operator, operands, blocks } = statement;
        let clauses = &mut self.facts.clauses;
        let here @ Context { live, effect } = Context { live: clauses.flag(), effect: clauses.flag() };
        clauses.implies(effect, outer.effect);
        clauses.both_imply(effect, outer.live, live);
        self.facts.live.last_mut().expect("a function is being analysed").push(live);
        let bound: Vec<Slot> = binds.iter().map(|&variable| self.bind(variable)).collect();
        for &slot in &bound {
            self.facts.clauses.implies(self.facts.needed[slot.0], live);
        }

        match operator {
            Operator::Construct(variant) => match self.shape(&Atom::Variable(binds[0])) {
                Some(shape) => self.send(operands, &shape.sides[*variant], live),
                None => self.require(operands, live),
            },
            Operator::Match(_) => {
                self.require(operands, live);
                let shape = self.shape(&operands[0]);
                for (variant, arm) in blocks.iter().enumerate() {
                    match &shape {
                        Some(shape) => self.block(arm, &shape.sides[variant], &bound, here),
                        None => self.first_order_block(arm, &bound, here),
                    }
                }
            }
            Operator::Lambda => {
                let Shape { sides, effect } = self.shape(&Atom::Variable(binds[0])).expect("a closure has a shape");
                self.block(&blocks[0], &sides[0], &sides[1], Context { live, effect });
            }
            Operator::Apply => {
                self.require(&operands[..1], live);
                let shape = self.shape(&operands[0]).expect("a closure has a shape");
                self.call(&shape, &operands[1..], &bound, here);
            }
            Operator::Call(callee) => {
                self.facts.clauses.implies(live, self.facts.called[callee.0]);
                self.call(&self.facts.functions[callee.0].clone(), operands, &bound, here);
            }
            Operator::Loop => {
                self.require(&operands[..1], live);
                self.send(&operands[1..], &bound, live);
                let parameters: Vec<Slot> = [self.facts.new_slot()].into_iter().chain(bound.iter().copied()).collect();
                self.block(&blocks[0], &parameters, &bound, here);
            }
            Operator::Least => {
                self.require(operands, live);
                let test = self.facts.new_slot();
                self.facts.clauses.assert(self.facts.needed[test.0]);
                self.first_order_block(&blocks[0], &[test], here);
            }
            Operator::Handle(_) | Operator::Join => {
                self.require(operands, live);
                blocks.iter().for_each(|block| self.first_order_block(block, &bound, here));
            }
            Operator::Consult(_) => {
                self.require(operands, live);
                self.facts.clauses.assert(effect);
                let answer = self.shape(&Atom::Variable(binds[0])).expect("the state answers with a sum");
                self.facts.clauses.assert(self.facts.needed[answer.sides[1][0].0]);
            }
            Operator::Raise(_) | Operator::Signal(_) | Operator::Abort(_) => {
                self.require(operands, live);
                if self.aborts_matter || !matches!(operator, Operator::Abort(_)) {
                    self.facts.clauses.assert(effect);
                }
            }
            // These stay with the code around them, but are no reason to keep that code.
            Operator::Descend | Operator::Progress | Operator::Guard(_) => {
                self.require(operands, live);
                self.facts.clauses.implies(outer.live, live);
            }
            Operator::Primitive(_)
            | Operator::Parameter(_)
            | Operator::LookUp(_)
            | Operator::Unpack
            | Operator::Jump
            | Operator::Guessed
            | Operator::Unreachable => self.require(operands, live),
        }
    }

    /// A block whose parameters are numbers or data, which its statement provides whether or not they are needed.
    fn first_order_block(&mut self, block: &Block, results: &[Slot], context: Context) {
        let parameters: Vec<Slot> = block.parameters.iter().map(|_| self.facts.new_slot()).collect();
        self.block(block, &parameters, results, context);
    }

    fn call(&mut self, callee: &Shape, arguments: &[Atom], bound: &[Slot], context: Context) {
        self.facts.clauses.implies(callee.effect, context.effect);
        self.send(arguments, &callee.sides[0], context.live);
        for (&result, &slot) in callee.sides[1].iter().zip(bound) {
            self.facts.flows(result, slot, Flag::ALWAYS);
        }
    }

    fn bind(&mut self, variable: Variable) -> Slot {
        let slot = self.facts.new_slot();
        self.facts.variables[variable.index()] = slot;
        slot
    }

    fn receive(&mut self, variables: &[Variable], sources: &[Slot], live: Flag) {
        for (&variable, &source) in variables.iter().zip(sources) {
            let slot = self.bind(variable);
            self.facts.flows(source, slot, live);
        }
    }

    fn send(&mut self, atoms: &[Atom], targets: &[Slot], live: Flag) {
        for (atom, &target) in atoms.iter().zip(targets) {
            if let Some(variable) = atom.variable() {
                self.facts.flows(self.facts.slot(variable), target, live);
            }
        }
    }

    fn require(&mut self, atoms: &[Atom], live: Flag) {
        for variable in atoms.iter().filter_map(Atom::variable) {
            self.facts.clauses.implies(live, self.facts.needed[self.facts.slot(variable).0]);
        }
    }

    /// The shape of a closure or a sum. Other values have none.
    fn shape(&mut self, atom: &Atom) -> Option<Shape> {
        self.shape_at(self.facts.slot(atom.variable()?), self.module.type_of(atom))
    }

    fn shape_at(&mut self, slot: Slot, ty: Type) -> Option<Shape> {
        let sides = self.module.types[ty].sides()?;
        let root = self.facts.root(slot);
        if self.facts.shapes[root.0].is_none() {
            self.facts.shapes[root.0] = Some(self.facts.new_shape(sides.each_ref().map(Vec::len)));
        }
        self.facts.shapes[root.0].clone()
    }

    /// Stands in for whoever calls the entry. They want all that has content, and may apply every closure.
    fn expose_entry(&mut self) {
        let entry = &self.module[self.module.entry];
        let Shape { sides: [parameters, results], .. } = self.facts.functions[self.module.entry.0].clone();
        self.facts.clauses.assert(self.facts.called[self.module.entry.0]);
        for (&slot, &variable) in parameters.iter().zip(&entry.body.parameters) {
            self.expose(slot, self.module.variables[variable].ty, false, None);
        }
        for (&slot, &ty) in results.iter().zip(&entry.results) {
            self.expose(slot, ty, true, None);
        }
    }

    /// The caller's own closures are taken to be harmless, unless they are handed one of ours that is not.
    /// `handed_a_guess` says that of the outermost closure of theirs around the slot, if there is one.
    /// Gives the flag that says whether the slot is needed.
    fn expose(&mut self, slot: Slot, ty: Type, ours: bool, handed_a_guess: Option<Flag>) -> Flag {
        let needed = self.facts.needed[slot.0];
        self.facts.exposed.push(slot);
        if self.module.types.has_content(ty) {
            self.facts.clauses.assert(needed);
        }
        let node = &self.module.types[ty];
        let (Some(shape), Some(types)) = (self.shape_at(slot, ty), node.sides()) else { return needed };
        let is_closure = matches!(node, TypeNode::Function(_));
        let handed_a_guess = handed_a_guess.or_else(|| (is_closure && !ours).then(|| self.facts.clauses.flag()));
        for (side, (slots, types)) in shape.sides.iter().zip(types).enumerate() {
            let is_argument = is_closure && side == 0;
            for (&part, &ty) in slots.iter().zip(types) {
                let part_needed = deep(|| self.expose(part, ty, ours != is_argument, handed_a_guess));
                if ours && !is_argument {
                    self.facts.clauses.implies(part_needed, needed);
                }
            }
        }
        if is_closure && ours {
            self.facts.clauses.implies(shape.effect, needed);
        }
        match handed_a_guess.filter(|_| is_closure) {
            Some(handed) if ours => self.facts.clauses.implies(shape.effect, handed),
            Some(handed) => self.facts.clauses.implies(handed, shape.effect),
            None => {}
        }
        needed
    }
}

impl Facts {
    pub fn slot(&self, variable: Variable) -> Slot {
        self.variables[variable.index()]
    }

    pub fn is_needed(&self, slot: Slot) -> bool {
        self.clauses.holds(self.needed[slot.0])
    }

    pub fn function(&self, id: FunctionId) -> &Shape {
        &self.functions[id.0]
    }

    /// Whether each statement of the function is live, in the order of [`Block::each_statement`].
    pub fn liveness(&self, id: FunctionId) -> Vec<bool> {
        self.live[id.0].iter().map(|&flag| self.clauses.holds(flag)).collect()
    }

    pub fn effectful_functions(&self) -> Vec<bool> {
        self.functions.iter().map(|shape| self.clauses.holds(shape.effect)).collect()
    }

    /// `None` for a value that is neither built nor taken apart.
    pub fn shape(&mut self, slot: Slot) -> Option<&Shape> {
        let root = self.root(slot);
        self.shapes[root.0].as_ref()
    }

    /// The representative of the slots that share a shape.
    pub fn root(&mut self, mut slot: Slot) -> Slot {
        while self.parents[slot.0] != slot {
            self.parents[slot.0] = self.parents[self.parents[slot.0].0];
            slot = self.parents[slot.0];
        }
        slot
    }

    fn new_slot(&mut self) -> Slot {
        let slot = Slot(self.parents.len());
        self.parents.push(slot);
        self.shapes.push(None);
        self.needed.push(self.clauses.flag());
        slot
    }

    fn new_shape(&mut self, sizes: [usize; 2]) -> Shape {
        Shape { sides: sizes.map(|size| (0..size).map(|_| self.new_slot()).collect()), effect: self.clauses.flag() }
    }

    /// If `live` holds, the value in `source` is put in `target`.
    fn flows(&mut self, source: Slot, target: Slot, live: Flag) {
        self.clauses.both_imply(self.needed[target.0], live, self.needed[source.0]);
        let mut pairs = smallvec::SmallVec::<[_; 4]>::from_slice(&[(source, target)]);
        while let Some((one, other)) = pairs.pop() {
            let (one, other) = (self.root(one), self.root(other));
            if one == other {
                continue;
            }
            self.parents[other.0] = one;
            match (self.shapes[other.0].take(), &self.shapes[one.0]) {
                (Some(merged), Some(kept)) => {
                    self.clauses.equate(merged.effect, kept.effect);
                    for (&left, &right) in kept.sides.iter().flatten().zip(merged.sides.iter().flatten()) {
                        self.clauses.equate(self.needed[left.0], self.needed[right.0]);
                        pairs.push((left, right));
                    }
                }
                (merged @ Some(_), None) => self.shapes[one.0] = merged,
                (None, _) => {}
            }
        }
    }
}
