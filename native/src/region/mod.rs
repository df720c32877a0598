//! Some routines, compiled as one native function. This file has all the crate's `unsafe`.
//!
//! The function is safe to call because of what the bytecode keeps true, which is not checked again there:
//!
//! - The program is well typed, so a word whose fields are read is a reference to a node that has them.
//! - References are counted, so each reference and each free list leads into the heap.
//! - A frame starts at or below the limit, which is tested at each call, and above it is room for two frames.
//! - The word below a frame is the return that its call wrote.
//!
//! It keeps no pointer once it returns, calls nothing, and uses a fixed amount of the processor's stack.

#![allow(unsafe_code, reason = "running generated code")]

mod survey;
mod translate;

use std::mem::{ManuallyDrop, transmute};

use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{CodegenResult, CompiledCode, Context};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};
use hae_bytecode::layout::{WORD_BYTES, root};
use hae_bytecode::{Address, Code, Word};

use crate::entry::{Entry, Position};

/// Whether this build can make native code.
pub const IS_AVAILABLE: bool = true;

/// Of a function's code, in bytes.
const ALIGNMENT: u64 = 64;

/// Takes the heap and the number of an entry, and gives the next instruction. The rest passes through the heap's root.
type Function = unsafe extern "C" fn(*mut Word, u32) -> Address;

pub struct Region {
    /// Owns the memory of the function.
    module: ManuallyDrop<JITModule>,
    function: Function,
    headroom: usize,
}

impl Region {
    /// Its entries are numbered in the order given. `None` if the processor or the system refuses.
    pub fn compile(code: &Code, constants: &[Word], routines: &[usize]) -> Option<(Region, Vec<Entry>)> {
        let mut flags = settings::builder();
        flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }).ok()?;
        flags.set("unwind_info", "false").ok()?;
        let processor = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        let mut module = JITModule::new(JITBuilder::with_isa(processor, default_libcall_names()));

        let (mut context, survey) = (module.make_context(), survey::Survey::of(code, routines));
        translate::translate(&mut context.func, code, constants, &survey);
        let id = module.declare_anonymous_function(&context.func.signature).ok()?;
        let compiled = generate(&mut context, module.isa());
        debug_assert!(compiled.is_ok(), "{:?}", compiled.as_ref().err());
        let compiled = compiled.ok().filter(|compiled| compiled.buffer.relocs().is_empty())?;
        module.define_function_bytes(id, ALIGNMENT, compiled.code_buffer(), &[]).ok()?;
        module.finalize_definitions().ok()?;
        // SAFETY: `translate` gave it this signature, in the processor's C convention.
        let function = unsafe { transmute::<*const u8, Function>(module.get_finalized_function(id)) };
        Some((Region { module: ManuallyDrop::new(module), function, headroom: code.headroom() }, survey.entries))
    }

    #[inline]
    pub fn run(&self, entry: usize, heap: &mut [Word], stack: &mut [Word], from: Position) -> Position {
        assert!(from.base + self.headroom <= stack.len(), "the stack has room for the running frame and a callee's");
        let bottom = stack.as_mut_ptr().expose_provenance();
        let address = |index: usize| Word((bottom + index * WORD_BYTES) as i64);
        heap[root::STACK_LIMIT] = address(stack.len() - self.headroom);
        (heap[root::FRAME], heap[root::FUEL]) = (address(from.base), Word(from.fuel));
        // SAFETY: the heap and the stack are borrowed for the whole call, which stays within them: see above.
        let counter = unsafe { (self.function)(heap.as_mut_ptr(), entry as u32) };
        Position { counter, base: (heap[root::FRAME].0 as usize - bottom) / WORD_BYTES, fuel: heap[root::FUEL].0 }
    }
}

/// Does what `Context::compile` does with no optimisation. The translation leaves the optimiser little to gain, and not
/// calling it keeps it out of the binary and out of the time that building takes.
fn generate(context: &mut Context, processor: &dyn TargetIsa) -> CodegenResult<CompiledCode> {
    context.verify_if(processor)?;
    context.flowgraph();
    context.eliminate_unreachable_code(processor)?;
    context.remove_constant_phis(processor)?;
    context.func.dfg.resolve_all_aliases();
    let (allocator, control) = (&mut Default::default(), &mut Default::default());
    let stencil = processor.compile_function(&context.func, &context.domtree, allocator, false, control)?;
    Ok(stencil.apply_params(&context.func.params))
}

impl Drop for Region {
    fn drop(&mut self) {
        // SAFETY: the only pointer to the code goes with it, and the module is not used again.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() }
    }
}
