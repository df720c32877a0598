(* The rules of natural deduction. The hint & makes Coq read the goal before the premises. *)
Definition both {A B : Prop} (a : A) (b : B) : A /\ B := conj a b.
Definition on_left {A B : Prop} (a : A) : A \/ B := or_introl a.
Definition on_right {A B : Prop} (b : B) : A \/ B := or_intror b.
Definition witness {T} {A : T -> Prop} t (a : A t) : ex A := ex_intro A t a.
Definition absurd {G : Prop} (f : False) : G := False_ind G f.
Definition have {G A : Prop} (a : A) (rest : A -> G) : G := rest a.
Definition cases {G A B : Prop} (either : A \/ B) (left : A -> G) (right : B -> G) : G := or_ind left right either.
Definition obtain {G : Prop} {T} {A : T -> Prop} (some : ex A) (rest : forall x, A x -> G) : G := ex_ind rest some.
Definition rewrite {T} (A : T -> Prop) {t u} (equation : t = u) (a : A t) : A u := eq_ind t A a u equation.
Definition convert {A B : Prop} (same : A <-> B) (a : A) : B := proj1 same a.
Lemma by_view {G : Prop} n : (n = 0 -> G) -> (forall m, n = m + 1 -> G) -> G.
Proof. intros zero succ. destruct (N.eq_dec n 0); [auto | apply (succ (n - 1)); lia]. Qed.
Arguments both {A B} & _ _.
Arguments on_left {A B} & _.
Arguments on_right {A B} & _.
Arguments witness {T A} & _ _.
Arguments absurd {G} & _.
Arguments have {G} & {A} _ _.
Arguments cases {G} & {A B} _ _ _.
Arguments obtain {G} & {T A} _ _.
Arguments by_view {G} & _ _ _.

(* The excluded middle for one quantifier over the sort T, on a decidable matrix. It is never
   assumed globally: each theorem that needs it takes it as a hypothesis. *)
Definition EM1 (T : Set) := forall test : T -> bool, (forall y, test y = true) \/ (exists y, test y = false).

Lemma em_all {T} (em : EM1 T) test (D : T -> Prop) :
  (forall y, decides (test y) (D y)) -> (forall y, D y) \/ (exists y, ~ D y).
Proof.
  intros d. destruct (em test) as [all|[y no]].
  - left. intros y. apply (holds (d y)), all.
  - right. exists y. apply (fails (d y)), no.
Qed.
Lemma em_some {T} (em : EM1 T) test (D : T -> Prop) :
  (forall y, decides (test y) (D y)) -> (forall y, ~ D y) \/ (exists y, D y).
Proof.
  intros d. destruct (em (fun y => negb (test y))) as [all|[y yes]].
  - left. intros y. apply (fails (d y)), negb_true_iff, all.
  - right. exists y. apply (holds (d y)), negb_false_iff, yes.
Qed.

(* The excluded middle at any formula, which is a hypothesis in the same way. *)
Definition EM := forall P : Prop, P \/ ~ P.

Lemma em_first_level (em : EM) T : EM1 T.
Proof.
  intros test. destruct (em (exists y, test y = false)) as [|none]; [auto|].
  left. intros y. destruct (test y) eqn:verdict; [reflexivity | destruct none; eauto].
Qed.

(* A formula holds or its opposite does, where the negation is pushed inwards by De Morgan's laws. *)
Lemma opposite_swap {A B : Prop} : A \/ B -> B \/ A. Proof. tauto. Qed.
Lemma opposite_or {A A' B B' : Prop} : A \/ A' -> B \/ B' -> (A \/ B) \/ (A' /\ B'). Proof. tauto. Qed.
Lemma opposite_implies (em : EM) (C : Prop) {A A' : Prop} : A \/ A' -> (C -> A) \/ (C /\ A').
Proof. generalize (em C). tauto. Qed.
Lemma opposite_all (em : EM) {T} {A A' : T -> Prop} : (forall x, A x \/ A' x) -> (forall x, A x) \/ (exists x, A' x).
Proof.
  intros each. destruct (em (exists x, A' x)) as [|none]; [auto|].
  left. intros x. destruct (each x); [assumption | destruct none; eauto].
Qed.
