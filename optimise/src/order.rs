//! The call graph: which functions the entry reaches, and which of them are recursive.

use hae_kernel::deep;

use crate::form::{Function, FunctionId, Module, Operator, Origin, atoms};

impl Module {
    /// Drops the functions that the entry does not reach, and puts callees first, as far as recursion allows.
    pub(super) fn sort_functions(&mut self) {
        let mut order = Vec::new();
        let mut seen = vec![false; self.functions.len()];
        seen[self.entry.0] = true;
        let mut path = vec![(self.entry, self[self.entry].callees().into_iter())];
        while let Some((caller, callees)) = path.last_mut() {
            match callees.next() {
                Some(callee) if !seen[callee.0] => {
                    seen[callee.0] = true;
                    path.push((callee, self[callee].callees().into_iter()));
                }
                Some(_) => {}
                None => {
                    order.push(*caller);
                    path.pop();
                }
            }
        }

        let mut renumbered = vec![FunctionId::default(); self.functions.len()];
        for (new, old) in order.iter().enumerate() {
            renumbered[old.0] = FunctionId(new);
        }
        let mut old: Vec<_> = self.functions.drain(..).map(Some).collect();
        self.functions = order.iter().filter_map(|id| old[id.0].take()).collect();
        self.redirect_calls(&renumbered);
    }

    /// A theorem that only passes its arguments on to its induction becomes that induction, and a definition that only
    /// passes them on to another becomes the other.
    pub(super) fn merge_wrappers(&mut self) {
        let mut targets: Vec<_> = (0..self.functions.len()).map(FunctionId).collect();
        for wrapper in targets.clone() {
            let Some(callee) = self[wrapper].forwards_to().map(|callee| targets[callee.0]) else { continue };
            match (self[wrapper].origin, self[callee].origin) {
                (origin @ Origin::Theorem(_), Origin::Induction) => {
                    (self[callee].origin, self[callee].name) = (origin, self[wrapper].name.clone());
                    self[callee].sorts = self[wrapper].sorts.clone();
                }
                _ if wrapper == self.entry && self[wrapper].name != self[callee].name => continue,
                (Origin::Definition, Origin::Definition) => {}
                _ => continue,
            }
            targets[wrapper.0] = callee;
        }
        self.redirect_calls(&targets);
        self.sort_functions();
    }

    fn redirect_calls(&mut self, targets: &[FunctionId]) {
        self.entry = targets[self.entry.0];
        for function in &mut self.functions {
            function.body.each_block_mut(&mut |block| {
                for statement in &mut block.statements {
                    if let Operator::Call(callee) = &mut statement.operator {
                        *callee = targets[callee.0];
                    }
                }
            });
        }
    }

    /// For each function, whether it is called from itself or from an earlier one. Every cycle of calls has one such.
    pub(super) fn recursive_functions(&self) -> Vec<bool> {
        let mut recursive = vec![false; self.functions.len()];
        for (caller, function) in self.functions.iter().enumerate() {
            for callee in function.callees() {
                recursive[callee.0] |= callee.0 >= caller;
            }
        }
        recursive
    }

    /// The indices of the functions, with those that can reach each other together, and callees first.
    pub fn cycles(&self) -> Vec<Vec<usize>> {
        let callees = |function: &Function| function.callees().iter().map(|callee| callee.0).collect();
        components(&self.functions.iter().map(callees).collect::<Vec<_>>())
    }

    /// Whether the functions of one of the [`Module::cycles`] call each other, or the only one itself.
    pub fn is_recursive(&self, cycle: &[usize]) -> bool {
        cycle.len() > 1 || self.functions[cycle[0]].callees().contains(&FunctionId(cycle[0]))
    }

    /// For each function, whether a call to it may consult the state, raise or signal.
    pub fn effectful_functions(&self) -> Vec<bool> {
        super::flow::Flow::analyse(self, true).effectful_functions()
    }
}

impl Function {
    fn forwards_to(&self) -> Option<FunctionId> {
        let [call] = &self.body.statements[..] else { return None };
        let Operator::Call(callee) = call.operator else { return None };
        (self.body.ends_in_tail() && call.operands == atoms(&self.body.parameters)).then_some(callee)
    }

    /// The function of each call in its body.
    pub fn callees(&self) -> Vec<FunctionId> {
        let mut callees = Vec::new();
        self.body.each_statement(&mut |statement| {
            if let Operator::Call(callee) = statement.operator {
                callees.push(callee);
            }
        });
        callees
    }
}

/// The strongly connected components, each in increasing order and after those that it reaches, by Tarjan's method.
pub fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const FINISHED: usize = usize::MAX;
    fn visit(
        node: usize,
        edges: &[Vec<usize>],
        lowest: &mut [Option<usize>],
        stack: &mut Vec<usize>,
        found: &mut Vec<Vec<usize>>,
    ) -> usize {
        if let Some(known) = lowest[node] {
            return known;
        }
        let height = stack.len();
        stack.push(node);
        lowest[node] = Some(height);
        let reached = edges[node].iter().map(|&next| deep(|| visit(next, edges, lowest, stack, found)));
        let reached = reached.fold(height, usize::min);
        if reached == height {
            let mut members = stack.split_off(height);
            members.iter().for_each(|&member| lowest[member] = Some(FINISHED));
            members.sort_unstable();
            found.push(members);
        }
        reached
    }
    let (mut lowest, mut stack, mut found) = (vec![None; edges.len()], Vec::new(), Vec::new());
    (0..edges.len()).for_each(|node| _ = visit(node, edges, &mut lowest, &mut stack, &mut found));
    found
}
