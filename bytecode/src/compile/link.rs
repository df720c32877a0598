//! Finishes the code: turns labels into addresses, shortens jumps, and works out how many registers are in use.

use crate::{Access, Address, Code, Instruction};

pub fn link(code: &mut Code, labels: &[Address]) {
    for target in code.instructions.iter_mut().filter_map(Instruction::target_mut) {
        *target = labels[*target as usize];
    }
    shorten_jumps(&mut code.instructions);
    let sizes = sizes(code);
    for (instruction, in_use) in code.instructions.iter_mut().zip(sizes) {
        match instruction {
            Instruction::Call { size, .. }
            | Instruction::Apply { size, .. }
            | Instruction::TailCall { size, .. }
            | Instruction::TailApply { size, .. }
            | Instruction::Return { size, .. } => *size = in_use,
            Instruction::Request { index } => code.requests[*index as usize].size = in_use,
            _ => {}
        }
    }
}

/// Before each instruction, one more than the highest register that may have been written since the latest call.
fn sizes(code: &Code) -> Vec<u32> {
    let mut sizes = vec![0; code.instructions.len()];
    for routine in &code.routines {
        sizes[routine.addresses.start as usize] = routine.parameters;
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for address in routine.addresses.clone() {
                let instruction = code.instructions[address as usize];
                let is_call = matches!(instruction, Instruction::Call { .. } | Instruction::Apply { .. });
                let mut size = if is_call { 0 } else { sizes[address as usize] };
                code.each_access(instruction, |access, register| {
                    size = if access == Access::Write { size.max(register + 1) } else { size };
                });
                for next in code.successors(address).filter(|next| routine.addresses.contains(next)) {
                    is_settled &= next > address || sizes[next as usize] >= size;
                    sizes[next as usize] = sizes[next as usize].max(size);
                }
            }
        }
    }
    sizes
}

/// Jumps go forwards, so from the end each needs to look only one ahead.
fn shorten_jumps(instructions: &mut [Instruction]) {
    for address in (0..instructions.len()).rev() {
        let after = |address: Address| match instructions[address as usize] {
            Instruction::Jump { target } => target,
            _ => address,
        };
        instructions[address] = match instructions[address] {
            Instruction::Jump { target } => Instruction::Jump { target: after(target) },
            // So `if a \/ b` goes from the test of `a` straight to its arm.
            Instruction::Small { to, value }
                if let test = after(address as Address + 1)
                    && let Instruction::UnlessEqualSmall { left, right, target } = instructions[test as usize]
                    && left == to =>
            {
                Instruction::Decide { to, value, target: if value == right { test + 1 } else { target } }
            }
            other => other,
        };
    }
}
