//! Mutual recursion, as one *joint* function whose first argument says which member is meant.
//!
//! The members share the other arguments by sort, and one that a member lacks gets its default value. Those that they
//! take apart share a place, so that a recursion which is structural in each member stays structural.
//! If their results differ in sort, the joint function gives a tuple, of which each member fills and reads its own part.

use hae_kernel::{Binder, Constructor, DataType, Definition, Expression, Head, Limits, Name, Sort, Term};

use crate::{Generic, Group, Member, Refusal, Role, as_projection, as_tuple, projection, tuple, tuple_sort};

/// A use of the joint function that stands for a call of one member.
pub struct MemberCall<'a> {
    pub member: usize,
    /// The `Call` or the `Recurse`. A `Call` begins with the values of the parameters.
    pub joint: &'a Term,
    pub arguments: Vec<Term>,
}

impl Group {
    /// The group of functions with these names, arguments and results, and the joint arguments and result.
    ///
    /// `subjects` has the position of the argument that each takes apart first, where that is known.
    pub fn new(
        signatures: &[(Name, Vec<Binder>, Sort)],
        subjects: &[Option<usize>],
    ) -> Result<(Group, Vec<Binder>, Sort), Refusal> {
        let tags = signatures.iter().map(|(name, ..)| Constructor { name: name.clone(), fields: Vec::new() });
        let tag = DataType::new(format!("{}_group", signatures[0].0), tags.collect())?;
        tag.declare(Vec::new(), Role::Tag, Limits::default());
        let (mut joint, mut results) = (vec![Binder::new("which", Sort::Data(tag))], Vec::<Sort>::new());
        let mut members = Vec::new();
        // An induction along functions of one signature gives them all the same goal, place by place.
        let is_uniform = signatures.iter().all(|(_, binders, _)| *binders == signatures[0].1);
        let mut shared = None;
        for (member, (name, binders, result)) in signatures.iter().enumerate() {
            let subject = subjects.get(member).copied().flatten().filter(|_| !is_uniform);
            let mut places: Vec<Option<usize>> = vec![None; binders.len()];
            if let Some((subject, place)) =
                subject.zip(shared).filter(|(it, place): &(_, usize)| joint[*place] == binders[*it])
            {
                places[subject] = Some(place);
            }
            for by_name in [!is_uniform, false] {
                for (position, binder) in binders.iter().enumerate() {
                    let fits =
                        |place: &usize| joint[*place] == *binder && (!by_name || joint[*place].name == binder.name);
                    let free = (1..joint.len()).filter(fits).find(|place| !places.contains(&Some(*place)));
                    places[position] = places[position].or(free);
                }
            }
            let mut arguments = Vec::new();
            for (binder, place) in binders.iter().zip(places) {
                arguments.push((binder.name.clone(), place.unwrap_or(joint.len())));
                joint.extend(place.is_none().then(|| binder.clone()));
            }
            shared = shared.or(subject.map(|subject| arguments[subject].1));
            let part = results.iter().position(|sort| sort == result);
            members.push(Member { name: name.clone(), arguments, part: part.or(Some(results.len())) });
            results.extend(part.is_none().then(|| result.clone()));
        }
        if let [only] = &results[..] {
            members.iter_mut().for_each(|member| member.part = None);
            return Ok((Group { members }, joint, only.clone()));
        }
        Ok((Group { members }, joint, tuple_sort(&results)?))
    }

    /// The group that a joint function or a member belongs to, and the joint function.
    pub fn of(definition: &Definition) -> Option<(&Group, &Definition)> {
        let function = definition.traits()?;
        if function.member.is_none() {
            return Some((function.joins.as_ref()?, definition));
        }
        let call = definition.body();
        let Head::Call(joint) = as_projection(call).map_or(call, |(call, _)| call).head() else { return None };
        Group::of(joint)
    }

    /// A call of a member. `apply` makes the use of the joint function, whose arguments are `joint`.
    pub fn call(
        &self,
        member: usize,
        arguments: &[Term],
        joint: &[Binder],
        apply: impl FnOnce(Vec<Term>) -> Term,
    ) -> Term {
        let mut all: Vec<Term> = joint.iter().map(|binder| binder.sort.default_value()).collect();
        all[0] = joint[0].sort.construct(member, &[]);
        let Member { arguments: places, part, .. } = &self.members[member];
        places.iter().zip(arguments).for_each(|((_, place), argument)| all[*place] = argument.clone());
        part.iter().fold(apply(all), |call, part| projection(call, *part))
    }

    /// The reverse of [`Group::call`], for a `Call` of `joint`, or a `Recurse` in its body.
    pub fn as_call<'a>(&self, term: &'a Term, joint: &Definition) -> Option<MemberCall<'a>> {
        let projected = as_projection(term).filter(|_| self.members[0].part.is_some());
        let call = projected.map_or(term, |(call, _)| call);
        let all = match call.head() {
            Head::Call(callee) if callee == joint => &call.parts()[joint.parameters().len()..],
            Head::Recurse(_) => call.parts(),
            _ => return None,
        };
        let Head::Construct(_, member) = all.first()?.head() else { return None };
        let Member { arguments, part, .. } = self.members.get(*member)?;
        let arguments = arguments.iter().map(|(_, place)| all[*place].clone()).collect();
        (*part == projected.map(|(_, part)| part)).then_some(MemberCall { member: *member, joint: call, arguments })
    }

    /// The joint body, from each member's, which stands under that member's own arguments.
    pub fn join(&self, bodies: &[Term], joint: &[Binder], result: &Sort) -> Result<Term, Refusal> {
        let mut parts = vec![Expression::bound(joint.len() - 1, joint[0].sort.clone())];
        for (member, body) in self.members.iter().zip(bodies) {
            let body = member.among(body, joint);
            parts.push(match member.part {
                Some(part) => {
                    let mut results: Vec<Term> = result.fields(0).iter().map(Sort::default_value).collect();
                    results[part] = body;
                    tuple(&results)?
                }
                None => body,
            });
        }
        Ok(Expression::new(Head::Match, parts))
    }

    /// One member's part of a joint body, with or without its guards. It stands under all the joint arguments.
    pub fn body<'a>(&self, member: usize, joint_body: &'a Term) -> &'a Term {
        let arm = &joint_body.parts()[1 + member];
        self.members[member].part.and_then(|part| as_tuple(arm)?.get(part)).unwrap_or(arm)
    }
}

impl Member {
    /// A term under this member's arguments, moved under the joint ones.
    pub fn among(&self, term: &Term, joint: &[Binder]) -> Term {
        let variable =
            |(_, place): &(Name, usize)| Expression::bound(joint.len() - 1 - place, joint[*place].sort.clone());
        term.instantiate(&self.arguments.iter().map(variable).collect::<Vec<_>>())
    }
}
