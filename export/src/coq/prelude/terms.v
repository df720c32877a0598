(* Operations that Coq's library lacks, or defines in another way. *)

(* Euclidean division: the remainder is never negative. *)
Definition div (a b : Z) : Z := (Z.sgn b * (a / Z.abs b))%Z.
Definition rem (a b : Z) : Z := (a mod Z.abs b)%Z.

(* A power by repeated squaring. *)
Definition pow (a : Z) (n : N) : Z := pow_N 1%Z Z.mul a n.

Lemma pow_spec a n : pow a n = (a ^ Z.of_N n)%Z.
Proof. symmetry. apply (rpow_pow_N Zpower_theory). Qed.

(* Coq's unifier evaluates the test of any conditional that it meets, and slowly. This hides one. *)
Definition held {T} (x : T) := x.
Global Strategy expand [held].

(* An arm that several constructors share. Coq would copy it for each of them, and also if it were bound by let. *)
Definition share {A T} (arm : A) (use : A -> T) := use arm.
Lemma shared {A T} (arm : A) (use : A -> T) : share arm use = use arm. Proof. reflexivity. Qed.
Global Strategy 100 [share].

(* A binary number, seen as zero or a successor. *)
Variant shape := Zero | Succ (n : N).
Definition view (n : N) : shape := match n with 0 => Zero | _ => Succ (N.pred n) end.

Lemma induction (P : N -> Prop) : P 0 -> (forall n, P n -> P (n + 1)) -> forall n, P n.
Proof. intros base step. apply N.peano_ind; [exact base|]. intros n. rewrite <- N.add_1_r. apply step. Qed.

Lemma complete_induction (P : N -> Prop) : (forall n, (forall m, m < n -> P m) -> P n) -> forall n, P n.
Proof. apply (well_founded_ind N.lt_wf_0). Qed.

(* How measures are compared: as numbers, or as a number and then the rest. *)
Record Order (M : Type) := {
  precedes : M -> M -> Prop;
  drops : M -> M -> bool;
  drops_spec : forall a b, drops a b = true <-> precedes a b;
  founded : well_founded precedes }.
Arguments precedes {M}. Arguments drops {M}. Arguments drops_spec {M}. Arguments founded {M}.

Definition by_size := Build_Order N N.lt N.ltb N.ltb_lt N.lt_wf_0.

Section Lexicographic.
  Context {M} (rest : Order M).
  Definition first_precedes (a b : N * M) :=
    let (x, m) := a in let (y, n) := b in x < y \/ x = y /\ precedes rest m n.
  Definition first_drops (a b : N * M) :=
    let (x, m) := a in let (y, n) := b in if x <? y then true else if x =? y then drops rest m n else false.
  Lemma first_drops_spec a b : first_drops a b = true <-> first_precedes a b.
  Proof.
    destruct a as [x m], b as [y n]. cbn [first_drops first_precedes].
    generalize (N.ltb_lt x y) (N.eqb_eq x y) (drops_spec rest m n). destruct (x <? y), (x =? y); intuition discriminate.
  Qed.
  Lemma first_founded : well_founded first_precedes.
  Proof.
    intros [x m]. revert m. induction x as [x outer] using complete_induction. intros m.
    induction (founded rest m) as [m _ inner]. constructor. intros [y n] [less|[-> later]]; auto.
  Qed.
  Definition by_size_then := Build_Order _ first_precedes first_drops first_drops_spec first_founded.
End Lexicographic.
Global Strategy expand [precedes by_size by_size_then first_precedes].

(* Recursion on a measure. The first 2^64 levels of the accessibility proof compute, so that
   closed calls can be evaluated. *)
Section Recursion.
  Context {A R M : Type} (order : Order M) (measure : A -> M) (default : R).

  Fixpoint descend (step : (A -> R) -> A -> R) (x : A) (a : Acc (precedes order) (measure x)) {struct a} : R :=
    step (fun y => (if drops order (measure y) (measure x) as b return drops order (measure y) (measure x) = b -> R
                    then fun e => descend step y (Acc_inv a (proj1 (drops_spec order _ _) e))
                    else fun _ => default) eq_refl) x.

  Definition recurse step x := descend step x (Acc_intro_generator 64 (founded order) (measure x)).

  Lemma by_measure (P : A -> Prop) : (forall x, (forall y, precedes order (measure y) (measure x) -> P y) -> P x) -> forall x, P x.
  Proof.
    intros each x. remember (measure x) as m eqn:E. revert x E.
    induction (founded order m) as [m _ ih]. intros x ->. apply each. intros y less. exact (ih _ less y eq_refl).
  Qed.

  Lemma recurse_keeps (P : A -> R -> Prop) step :
    (forall x f, (forall y, precedes order (measure y) (measure x) -> P y (f y)) -> P x (step f x)) -> forall x, P x (recurse step x).
  Proof.
    intros each.
    assert (all : forall x a, P x (descend step x a)).
    { induction x as [x ih] using by_measure. intros [a]. cbn [descend]. apply each. intros y less.
      generalize (proj1 (drops_spec order (measure y) (measure x))).
      rewrite (proj2 (drops_spec order _ _) less). intros proof. apply ih, less. }
    intros x. apply all.
  Qed.

  (* The two steps agree whenever their recursive calls agree on what is smaller. *)
  Definition agree (step step' : (A -> R) -> A -> R) :=
    forall x f g, (forall y, precedes order (measure y) (measure x) -> f y = g y) -> step f x = step' g x.

  Lemma recurse_unfold step : agree step step -> forall x, recurse step x = step (recurse step) x.
  Proof.
    intros same.
    assert (all : forall x a, descend step x a = step (recurse step) x).
    { induction x as [x ih] using by_measure. intros [a]. cbn [descend]. apply same. intros y less.
      generalize (proj1 (drops_spec order (measure y) (measure x))).
      rewrite (proj2 (drops_spec order _ _) less). intros proof.
      unfold recurse. rewrite !(ih y less). reflexivity. }
    intros x. apply all.
  Qed.

  Lemma solutions_agree step step' f g : agree step step' ->
    (forall x, f x = step f x) -> (forall x, g x = step' g x) -> forall x, f x = g x.
  Proof.
    intros same left right. induction x as [x ih] using by_measure. rewrite left, right. apply same, ih.
  Qed.
End Recursion.
