//! The call graph: which functions the entry reaches, and which of them are recursive.

use super::form::{Function, FunctionId, Module, Operator};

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
        self.entry = renumbered[self.entry.0];
        for function in &mut self.functions {
            function.body.each_block_mut(&mut |block| {
                for statement in &mut block.statements {
                    if let Operator::Call(callee) = &mut statement.operator {
                        *callee = renumbered[callee.0];
                    }
                }
            });
        }
    }

    /// For each function, whether it is called from itself or from an earlier one. Every cycle of calls has one such.
    pub fn recursive_functions(&self) -> Vec<bool> {
        let mut recursive = vec![false; self.functions.len()];
        for (caller, function) in self.functions.iter().enumerate() {
            for callee in function.callees() {
                recursive[callee.0] |= callee.0 >= caller;
            }
        }
        recursive
    }

    /// For each function, whether a call to it may consult the state, raise or signal.
    pub fn effectful_functions(&self) -> Vec<bool> {
        super::flow::Flow::analyse(self, true).effectful_functions()
    }
}

impl Function {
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
