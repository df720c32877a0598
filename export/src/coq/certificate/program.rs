//! Types and terms of System T′, node for node.

use hae_extract::{Arm, Binder, Constant, Instance, Node, Term, Type, TypeNode, Variable};
use hae_kernel::{Sort, deep};

use super::Certifier;
use crate::coq::code::{Code, apply, code};
use crate::coq::{Error, Result};

/// A type with more nodes than this gets a name, since each pair of a long tuple mentions the type of the rest.
const LARGEST_TYPE: usize = 64;
/// The same in a translated program, where each continuation mentions the type of the answer.
const LARGEST_TRANSLATED_TYPE: usize = 8;

impl Certifier<'_> {
    pub(super) fn instance_program(&mut self, instance: Instance) -> Result<Code> {
        let (body, name) = (self.program.instance(instance).body, self.instances[&instance].clone());
        self.nested(|this| {
            let binders = Code::spaced(this.capture(instance)?.0);
            let (ty, body) = (this.ty(this.program.type_of(body))?, this.node(body)?);
            Ok(code!("Definition ", name, binders, " : ", ty, " :=\n  ", body, "."))
        })
    }

    pub(super) fn ty(&mut self, ty: Type) -> Result<Code> {
        let (code, size) = self.sized_type(ty)?;
        self.grow(size)?;
        Ok(code)
    }

    fn sized_type(&mut self, ty: Type) -> Result<(Code, usize)> {
        if let Some(known) = self.types.get(&ty) {
            return Ok(known.clone());
        }
        let program = self.program;
        let mut former = |name: &'static str, symbol: &'static str, left, right| {
            let ((left, one), (right, other)) =
                deep(|| Ok::<_, Error>((self.sized_type(left)?, self.sized_type(right)?)))?;
            Ok::<_, Error>((code!("(", name, left, symbol, right, ")"), one.saturating_add(other).saturating_add(1)))
        };
        let mut written = match *program.type_node(ty) {
            TypeNode::Product(left, right) => former("prod ", " ", left, right)?,
            TypeNode::Sum(left, right) => former("sum ", " ", left, right)?,
            TypeNode::Function(left, right) => former("", " -> ", left, right)?,
            TypeNode::Computation(result) => {
                let (result, size) = deep(|| self.sized_type(result))?;
                (apply!(self.monad.clone(), result), size)
            }
            TypeNode::Unit => ("unit".into(), 1),
            TypeNode::Sort(Sort::Prop) => ("bool".into(), 1),
            TypeNode::Sort(ref sort) => (self.sort(sort)?, 1),
            TypeNode::Opaque(ref parameter) => (code!(&self.parameters[parameter], "'realizer"), 1),
            TypeNode::State | TypeNode::Exception => return Err(Error::Internal("a term looks inside the monad")),
        };
        if written.1 > if self.options.is_translated { LARGEST_TRANSLATED_TYPE } else { LARGEST_TYPE } {
            self.grow(written.1)?;
            let name = Code::from(format!("the'type{}", self.constants.len() + 1));
            self.constants.push(code!("Definition ", &name, " := ", written.0, "."));
            written = (name, 1);
        }
        self.types.insert(ty, written.clone());
        Ok(written)
    }

    pub(super) fn node(&mut self, term: Term) -> Result<Code> {
        self.grow(1)?;
        let program = self.program;
        deep(|| match program.node(term) {
            Node::Variable(variable) => {
                self.variables.get(variable).cloned().ok_or(Error::Internal("a variable is not bound"))
            }
            Node::Lambda(binder, body) => self.lambda(std::slice::from_ref(binder), *body),
            Node::Apply(function, arguments) => {
                let (written, arguments) = (self.node(*function)?, self.nodes(arguments)?);
                Ok(match program.node(*function) {
                    Node::Lambda(..) => {
                        arguments.into_iter().fold(written, |function, it| apply!("Hae.call", function, it))
                    }
                    Node::Constant(Constant::Consult(_)) => apply!("Hae.consult the'world", written.apply(arguments)),
                    Node::Constant(Constant::Assert(_)) => {
                        let (holes, instance) = arguments.split_at(arguments.len() - 1);
                        apply!("Hae.assert the'world", written.apply(holes.to_vec()), &instance[0])
                    }
                    Node::Constant(Constant::Star(_) | Constant::Raise(_)) if arguments.len() > 1 => {
                        code!("(", written, " ", Code::join("\n  ", arguments), ")")
                    }
                    _ => written.apply(arguments),
                })
            }
            Node::Constant(Constant::Consult(claim)) if program.claim(*claim).holes.is_empty() => {
                Ok(apply!("Hae.consult the'world", self.claim(*claim)))
            }
            Node::Constant(constant) => self.constant(constant, term),
            Node::Logic(formula) if *formula.sort() == Sort::Prop => self.test(formula),
            Node::Logic(term) => self.term(term),
            Node::If(test, yes, no) => {
                Ok(code!("(if ", self.node(*test)?, " then ", self.node(*yes)?, " else ", self.node(*no)?, ")"))
            }
            Node::Match(subject, arms) => {
                let TypeNode::Sort(sort) = program.type_node(program.type_of(*subject)) else {
                    return Err(Error::Internal("a match has no subject"));
                };
                let (function, subject) = (self.case_analysis(sort)?, self.node(*subject)?);
                let arms = arms.iter().map(|arm| self.arm(arm)).collect::<Result<Vec<_>>>()?;
                Ok(function.apply([subject].into_iter().chain(arms)))
            }
            Node::Canonical(_) | Node::Refutation(_) => self.unfolded(term),
        })
    }

    pub(super) fn nodes(&mut self, terms: &[Term]) -> Result<Vec<Code>> {
        terms.iter().map(|term| self.node(*term)).collect()
    }

    fn unfolded(&mut self, term: Term) -> Result<Code> {
        self.node(self.program.unfold(term).ok_or(Error::Internal("a term has no definition"))?)
    }

    /// An arm with no field waits for a `unit`, so that it is not evaluated unless it is taken.
    fn arm(&mut self, arm: &Arm) -> Result<Code> {
        let body = self.lambda(&arm.fields, arm.body)?;
        Ok(if arm.fields.is_empty() { Code::function(["(_ : unit)".into()], body) } else { body })
    }

    fn lambda(&mut self, binders: &[Binder], body: Term) -> Result<Code> {
        let Some((binder, others)) = binders.split_first() else { return self.node(body) };
        let ty = self.ty(binder.ty)?;
        self.nested(|this| {
            let is_unused = matches!(binder.variable, Variable::Auxiliary(_)) && binder.name == "_";
            let name = if is_unused { "_".into() } else { this.local(&binder.name) };
            // A binder of T′ may hide an outer one of the same variable.
            let body = if let Variable::Individual(level) = binder.variable {
                let (level, variables) = (level as usize, &mut this.scope.variables);
                variables.resize(variables.len().max(level + 1), name.clone());
                let hidden = std::mem::replace(&mut variables[level], name.clone());
                let body = this.lambda(others, body);
                this.scope.variables[level] = hidden;
                body
            } else {
                let hidden = this.variables.insert(binder.variable, name.clone().into());
                let body = this.lambda(others, body);
                this.variables.extend(hidden.map(|hidden| (binder.variable, hidden)));
                body
            };
            Ok(Code::function([code!("(", name, " : ", ty, ")")], body?))
        })
    }

    fn constant(&mut self, constant: &Constant, term: Term) -> Result<Code> {
        let (program, ty) = (self.program, self.program.type_of(term));
        let mut on_sides = |name: &'static str, whole: Type| {
            let (left, right) = program.components(whole);
            Ok(apply!(name, self.ty(left)?, self.ty(right)?))
        };
        match constant {
            Constant::Pair => on_sides("@pair", program.signature(ty, 2).1),
            Constant::First => on_sides("@fst", program.components(ty).0),
            Constant::Second => on_sides("@snd", program.components(ty).0),
            Constant::Left => on_sides("@inl", program.components(ty).1),
            Constant::Right => on_sides("@inr", program.components(ty).1),
            Constant::Trivial => Ok("tt".into()),
            Constant::Case => Ok("Hae.case".into()),
            Constant::Dummy => match program.type_node(ty) {
                TypeNode::Opaque(parameter) => Ok(code!(&self.parameters[parameter], "'dummy")),
                _ => self.unfolded(term),
            },
            Constant::Recursor => Ok(apply!("Hae.crec", self.node(program.dummy(program.signature(ty, 2).1))?)),
            Constant::Induction(sort) => self.induction(sort),
            Constant::Least => Ok("Hae.first".into()),
            Constant::Unit => Ok("Hae.ret".into()),
            Constant::Star(count @ (1 | 2)) => Ok(format!("Hae.star_{count}").into()),
            Constant::Raise(count) => self.raise(*count as usize),
            Constant::Consult(claim) | Constant::Assert(claim) => Ok(self.claim(*claim)),
            Constant::Theorem(instance) => Ok(self.instances[instance].clone().into()),
            _ => Err(Error::Internal("a constant is not one of the decoration's")),
        }
    }
}
