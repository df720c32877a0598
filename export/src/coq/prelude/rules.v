  Record Atom (P : Prop) (x : unit) : Prop := atom { truth : P }.
  Record And {X Y} (A : X -> Prop) (B : Y -> Prop) (p : X * Y) : Prop := { former : A (fst p); latter : B (snd p) }.
  Record Or {X Y} (A : X -> Prop) (B : Y -> Prop) (p : X + Y) : Prop :=
    { chosen : match p with inl x => A x | inr y => B y end }.
  Record Exists {S X} (A : S -> X -> Prop) (p : S * X) : Prop := { witnessed : A (fst p) (snd p) }.

  (* The constants of System T'. A redex is written with call, so that Coq leaves it as it is. *)
  Definition call {X Y} (f : X -> Y) (x : X) : Y := f x.
  Definition case {X Y R} (p : X + Y) (f : X -> R) (g : Y -> R) : R := match p with inl x => f x | inr y => g y end.
  Definition star_2 {X Y R} (f : X -> Y -> T R) (m : T X) (n : T Y) : T R := star_1 (fun x => star_1 (f x) n) m.
  Definition raise_0 {R} (r : R) : T R := ret r.
  Definition raise_1 {X R} (f : X -> R) (m : T X) : T R := star_1 (fun x => raise_0 (f x)) m.
  Definition raise_2 {X Y R} (f : X -> Y -> R) (m : T X) (n : T Y) : T R := star_1 (fun x => raise_1 (f x) n) m.
  Definition nat_match {R} (n : N) (zero : unit -> R) (succ : N -> R) : R :=
    match view n with Zero => zero tt | Succ m => succ m end.
  Definition nat_induction {X} (base : unit -> T X) (step : N -> X -> T X) : N -> T X :=
    N.peano_rect (fun _ => T X) (base tt) (fun n => star_1 (step n)).
  Definition crec {R} (dummy : R) (step : N -> (N -> R) -> R) : N -> R :=
    recurse by_size (fun n => n) dummy (fun earlier n => step n earlier).
  Definition first (start limit : N) (test : N -> bool) : N :=
    match limit - start with
    | 0 => limit
    | Npos count => match search test start count with Some i => i | None => limit end
    end.

  (* One lemma for each rule. The hint & makes Coq match the goal, and so the program, first. *)
  Lemma rule_hypothesis {X} {A : X -> Prop} {x} : A x -> Realizes A (raise_0 x).
  Proof. apply ret_spec. Qed.
  Lemma raise_spec {X Y} (A : X -> Prop) (B : Y -> Prop) f m :
    Realizes A m -> (forall x, A x -> B (f x)) -> Realizes B (raise_1 f m).
  Proof. intros one rest. apply (star_spec _ _ _ _ one). intros. apply ret_spec. auto. Qed.
  Lemma rule_fact {P : Prop} : P -> Realizes (Atom P) (raise_0 tt).
  Proof. intros. apply ret_spec. split. assumption. Qed.
  Lemma rule_absurd {X} {G : X -> Prop} {f m} : Realizes (Atom False) m -> Realizes G (raise_1 f m).
  Proof. intros no. apply (raise_spec _ _ _ _ no). intros _ [[]]. Qed.
  Lemma rule_have {X Y} (A : X -> Prop) {G : Y -> Prop} {f m} :
    Realizes A m -> (forall x, A x -> Realizes G (f x)) -> Realizes G (star_1 f m).
  Proof. apply star_spec. Qed.
  Lemma rule_and {X Y} {A : X -> Prop} {B : Y -> Prop} {m n} :
    Realizes A m -> Realizes B n -> Realizes (And A B) (raise_2 (@pair X Y) m n).
  Proof. intros one two. apply (star_spec _ _ _ _ one). intros. apply (raise_spec _ _ _ _ two). split; assumption. Qed.
  Lemma rule_former {X Y} (B : Y -> Prop) {A : X -> Prop} {m} : Realizes (And A B) m -> Realizes A (raise_1 (@fst X Y) m).
  Proof. intros both. apply (raise_spec _ _ _ _ both), former. Qed.
  Lemma rule_latter {X Y} (A : X -> Prop) {B : Y -> Prop} {m} : Realizes (And A B) m -> Realizes B (raise_1 (@snd X Y) m).
  Proof. intros both. apply (raise_spec _ _ _ _ both), latter. Qed.
  Lemma rule_left {X Y} {A : X -> Prop} {B : Y -> Prop} {m} : Realizes A m -> Realizes (Or A B) (raise_1 (@inl X Y) m).
  Proof. intros one. apply (raise_spec _ _ _ _ one). split. assumption. Qed.
  Lemma rule_right {X Y} {A : X -> Prop} {B : Y -> Prop} {m} : Realizes B m -> Realizes (Or A B) (raise_1 (@inr X Y) m).
  Proof. intros one. apply (raise_spec _ _ _ _ one). split. assumption. Qed.
  Lemma rule_cases {X Y R} (A : X -> Prop) (B : Y -> Prop) {G : R -> Prop} {f g m} :
    Realizes (Or A B) m -> (forall x, A x -> Realizes G (f x)) -> (forall y, B y -> Realizes G (g y)) ->
    Realizes G (star_1 (fun p => case p f g) m).
  Proof. intros either one two. apply (star_spec _ _ _ _ either). intros [x|y] [side]; [apply one | apply two]; exact side. Qed.
  Lemma rule_implies {X Y} {A : X -> Prop} {B : Y -> Prop} {f} :
    (forall x, A x -> Realizes B (f x)) -> Realizes (Implies A B) (raise_0 f).
  Proof. intros. apply ret_spec. split. assumption. Qed.
  Lemma rule_apply {X Y} (A : X -> Prop) {B : Y -> Prop} {m n} :
    Realizes (Implies A B) m -> Realizes A n -> Realizes B (star_2 (fun (f : X -> T Y) x => f x) m n).
  Proof. intros one two. apply (star_spec _ _ _ _ one). intros f [each]. apply (star_spec _ _ _ _ two), each. Qed.
  Lemma rule_all {S X} {A : S -> X -> Prop} {f} : (forall x, Realizes (A x) (f x)) -> Realizes (All A) (raise_0 f).
  Proof. intros. apply ret_spec. split. assumption. Qed.
  Lemma rule_instance {S X} (A : S -> X -> Prop) t {m} :
    Realizes (All A) m -> Realizes (A t) (star_1 (fun f : S -> T X => f t) m).
  Proof. intros all. apply (star_spec _ _ _ _ all). intros f [each]. apply each. Qed.
  Lemma rule_witness {S X} (t : S) {A : S -> X -> Prop} {m} :
    Realizes (A t) m -> Realizes (Exists A) (raise_1 (fun x => @pair S X t x) m).
  Proof. intros one. apply (raise_spec _ _ _ _ one). split. assumption. Qed.
  Lemma rule_obtain {S X R} (A : S -> X -> Prop) {G : R -> Prop} {f m} :
    Realizes (Exists A) m -> (forall t x, A t x -> Realizes G (f t x)) ->
    Realizes G (star_1 (fun p => call (call f (fst p)) (snd p)) m).
  Proof. intros some rest. apply (star_spec _ _ _ _ some). intros p [found]. exact (rest _ _ found). Qed.
  Lemma rule_rewrite {S X} (A : S -> X -> Prop) t u {m n} :
    Realizes (Atom (t = u)) m -> Realizes (A t) n -> Realizes (A u) (raise_2 (fun _ x => x) m n).
  Proof. intros one two. apply (star_spec _ _ _ _ one). intros _ [<-]. apply (raise_spec _ _ _ _ two). trivial. Qed.
  Lemma rule_known {X} {G : X -> Prop} {f} {P : Prop} :
    P -> (forall x, Atom P x -> Realizes G (f x)) -> Realizes G (call f tt).
  Proof. intros known rest. apply rest. split. exact known. Qed.
  Lemma rule_nat_match n {X} {G : X -> Prop} {zero succ} :
    (n = 0 -> Realizes G (zero tt)) -> (forall m, n = m + 1 -> Realizes G (succ m)) -> Realizes G (nat_match n zero succ).
  Proof. intros one two. destruct n; [apply one; reflexivity | apply two; lia]. Qed.
  Lemma rule_nat_induction {X} {A : N -> X -> Prop} {base step} :
    Realizes (A 0) (base tt) -> (forall n x, A n x -> Realizes (A (n + 1)) (step n x)) ->
    Realizes (All A) (raise_0 (nat_induction base step)).
  Proof.
    intros one two. apply rule_all, induction; [exact one|]. intros n ih. unfold nat_induction.
    rewrite N.add_1_r at 2. rewrite N.peano_rect_succ. exact (star_spec _ _ _ _ ih (two n)).
  Qed.
  Lemma rule_complete_induction {X} {A : N -> X -> Prop} {dummy step} :
    (forall n ih, All (fun m => Implies (Atom (m < n)) (A m)) ih -> Realizes (A n) (step n ih)) ->
    Realizes (All A) (raise_0 (crec dummy (fun n earlier => call (step n) (fun m => raise_0 (fun _ : unit => earlier m))))).
  Proof.
    intros each. apply rule_all, (recurse_keeps by_size _ _ (fun n => Realizes (A n))). intros n earlier ih.
    apply each. split. intros m. apply rule_implies. intros _ [less]. exact (ih m less).
  Qed.

  (* Formulas that are the same up to computation have the same realizers. *)
  Record Same {X} (A B : X -> Prop) : Prop := { forth : forall x, A x -> B x; back : forall x, B x -> A x }.
  Lemma rule_convert {X} (A : X -> Prop) {B m} : Same A B -> Realizes A m -> Realizes B m.
  Proof. intros [more _]. apply weaken, more. Qed.
  Lemma same_refl {X} (A : X -> Prop) : Same A A. Proof. split; trivial. Qed.
  Lemma same_equal {X} {A B : X -> Prop} : A = B -> Same A B. Proof. intros ->. apply same_refl. Qed.
  Lemma same_atom {P Q : Prop} : P = Q -> Same (Atom P) (Atom Q). Proof. intros ->. apply same_refl. Qed.
  Lemma same_and {X Y} {A A' : X -> Prop} {B B' : Y -> Prop} : Same A A' -> Same B B' -> Same (And A B) (And A' B').
  Proof. intros [] []. split; intros p []; split; auto. Qed.
  Lemma same_or {X Y} {A A' : X -> Prop} {B B' : Y -> Prop} : Same A A' -> Same B B' -> Same (Or A B) (Or A' B').
  Proof. intros [] []. split; intros [x|y] []; split; auto. Qed.
  Lemma same_implies {X Y} {A A' : X -> Prop} {B B' : Y -> Prop} :
    Same A A' -> Same B B' -> Same (Implies A B) (Implies A' B').
  Proof. intros [] [there home]. split; intros f []; split; intros; [apply (weaken _ _ _ there) | apply (weaken _ _ _ home)]; auto. Qed.
  Lemma same_all {S X} {A B : S -> X -> Prop} : (forall x, Same (A x) (B x)) -> Same (All A) (All B).
  Proof. intros each. split; intros f [all]; split; intros x; refine (weaken _ _ _ _ (all x)); apply each. Qed.
  Lemma same_some {S X} {A B : S -> X -> Prop} : (forall x, Same (A x) (B x)) -> Same (Exists A) (Exists B).
  Proof. intros each. split; intros p [found]; split; apply each, found. Qed.

  (* A decidable formula P, read as the predicate A, has a canonical realizer if it is true. If it is
     false, a realizer rests on a wrong guess, and its refutation drives it to raise. *)
  Record Decided {X} (P : Prop) (A : X -> Prop) (canonical : X) (refutation : X -> T unit) : Prop :=
    { realized : P -> A canonical; refuted : ~ P -> forall x, A x -> Realizes (Atom False) (refutation x) }.
  Global Arguments realized {X P A canonical refutation}.
  Global Arguments refuted {X P A canonical refutation}.

  Lemma decided_atom P : Decided P (Atom P) tt (fun _ => ret tt).
  Proof. split; [apply atom | intros no _ [yes]; contradiction]. Qed.

  Section Connectives.
    Context {X Y : Type} {b : bool} {P Q : Prop} {A : X -> Prop} {B : Y -> Prop}.
    Context {c : X} {d : Y} {r : X -> T unit} {q : Y -> T unit}.
    Variables (test : decides b P) (one : Decided P A c r) (two : Decided Q B d q).

    Lemma decided_and : Decided (P /\ Q) (And A B) (c, d) (fun p => if b then q (snd p) else r (fst p)).
    Proof using test one two.
      split; [intros []; split; [apply one | apply two]; assumption|]. intros no p [].
      generalize (holds test) (fails test). destruct b; intros; [apply two | apply one]; tauto.
    Qed.
    Lemma decided_or : Decided (P \/ Q) (Or A B) (if b then inl c else inr d) (fun p => case p r q).
    Proof using test one two.
      split; [|intros no [x|y] [side]; [apply one | apply two]; tauto].
      generalize (holds test) (fails test). destruct b; split; [apply one | apply two]; tauto.
    Qed.
    Lemma implication_refuted : ~ (P -> Q) -> forall f, Implies A B f -> Realizes (Atom False) (star_1 q (f c)).
    Proof using test one two.
      intros no f [each]. generalize (either test). intros. apply (star_spec B); [apply each, one | apply two]; tauto.
    Qed.
    Lemma decided_implies (dummy : Y) :
      Decided (P -> Q) (Implies A B) (fun x => if b then ret d else raise_1 (fun _ => dummy) (r x)) (fun f => star_1 q (f c)).
    Proof using test one two.
      split; [|exact implication_refuted]. intros yes. split. intros x given.
      generalize (holds test) (fails test). destruct b; intros; [apply ret_spec, two | apply rule_absurd, one]; auto.
    Qed.
  End Connectives.

  Lemma decided_given {Y b P Q} {B : Y -> Prop} {c r d q} (test : decides b P) (one : Decided P (Atom P) c r)
    (two : Decided Q B d q) : Decided (P -> Q) (Implies (Atom P) B) (fun _ => ret d) (fun f => star_1 q (f c)).
  Proof.
    split; [|exact (implication_refuted test one two)]. intros yes. split. intros _ [given]. apply ret_spec, two. auto.
  Qed.
  Lemma decided_not {X b P} {A : X -> Prop} {c r d q} (test : decides b P) (one : Decided P A c r)
    (two : Decided False (Atom False) d q) :
    Decided (P -> False) (Implies A (Atom False)) (fun x => r x) (fun f => star_1 q (f c)).
  Proof. split; [|exact (implication_refuted test one two)]. intros no. split. exact (refuted one no). Qed.

  Lemma first_spec limit {test P} : (forall i, decides (test i) (P i)) ->
    first 0 limit test < limit /\ P (first 0 limit test) \/ forall i, i < limit -> ~ P i.
  Proof.
    intros each. generalize (least_spec limit test). destruct limit as [|count]; [right; lia|].
    unfold first. cbn [least N.sub]. destruct (search test 0 count).
    - intros [below found]. left. split; [exact below | apply each, found].
    - right. intros i below. apply (fails (each i)). auto.
  Qed.

  (* R is the bound of a quantifier, which holds of the numbers below limit. *)
  Section Quantifiers.
    Context {X : Type} {limit : N} {R P : N -> Prop} {test : N -> bool} {A : N -> X -> Prop} {c : N -> X} {r : N -> X -> T unit}.
    Variable range : forall i, R i <-> i < limit.

    Lemma decided_some (tests : forall i, decides (test i) (P i)) (each : forall i, Decided (R i /\ P i) (A i) (c i) (r i)) :
      Decided (exists i, R i /\ P i) (Exists A) (call (fun i => (i, c i)) (first 0 limit test))
        (fun p => call (fun i => r i (snd p)) (fst p)).
    Proof using range.
      split; [|intros no p [found]; apply each; eauto]. intros [i [within found]]. split. apply each.
      destruct (first_spec limit tests) as [[]|none]; [split; [apply range|]; assumption|].
      destruct (none i); [apply range|]; assumption.
    Qed.
    Lemma decided_all (stable : forall i, decides (test i) (P i)) (each : forall i, Decided (R i -> P i) (A i) (c i) (r i)) :
      Decided (forall i, R i -> P i) (All A) (fun i => ret (c i))
        (fun f => call (fun i => star_1 (r i) (f i)) (first 0 limit (fun i => if test i then false else true))).
    Proof using range.
      split; [intros all; split; intros i; apply ret_spec, each, all|]. intros no f [all].
      apply (star_spec _ _ _ _ (all _)), each.
      destruct (first_spec limit (fun i => decides_implies (stable i) decides_false)) as [[within%range fails]|none]; [tauto|].
      destruct no. intros i within%range. generalize (none i within) (either (stable i)). tauto.
    Qed.
  End Quantifiers.
  Lemma range_below limit i : i < limit <-> i < limit. Proof. reflexivity. Qed.
  Lemma range_up_to limit i : i <= limit <-> i < limit + 1. Proof. lia. Qed.

  (* The realizer x of a hypothesis, which is right if the hypothesis is true. *)
  Record Gives {X} (P : Prop) (A : X -> Prop) (x : X) : Prop := { made_from : P -> A x }.
  Global Arguments made_from {X P A x}.
  Lemma gives_atom P : Gives P (Atom P) tt. Proof. split. apply atom. Qed.
  Lemma gives_decided {X P} {A : X -> Prop} {c r} : Decided P A c r -> Gives P A c. Proof. intros []. split. assumption. Qed.
  Lemma gives_and {X Y} {A : X -> Prop} {B : Y -> Prop} {P Q x y} :
    Gives P A x -> Gives Q B y -> Gives (P /\ Q) (And A B) (x, y).
  Proof. intros [] []. split. intros []. split; auto. Qed.

  Global Arguments rule_hypothesis {X A x} & _.
  Global Arguments rule_fact {P} & _.
  Global Arguments rule_absurd {X G f m} & _.
  Global Arguments rule_have {X Y} A {G f m} & _ _.
  Global Arguments rule_and {X Y A B m n} & _ _.
  Global Arguments rule_former {X Y} B {A m} & _.
  Global Arguments rule_latter {X Y} A {B m} & _.
  Global Arguments rule_left {X Y A B m} & _.
  Global Arguments rule_right {X Y A B m} & _.
  Global Arguments rule_cases {X Y R} A B {G f g m} & _ _ _.
  Global Arguments rule_implies {X Y A B f} & _.
  Global Arguments rule_apply {X Y} A {B m n} & _ _.
  Global Arguments rule_all {S X A f} & _.
  Global Arguments rule_instance {S X} A t {m} & _.
  Global Arguments rule_witness {S X} t {A m} & _.
  Global Arguments rule_obtain {S X R} A {G f m} & _ _.
  Global Arguments rule_rewrite {S X} A t u {m n} & _ _.
  Global Arguments rule_known {X G f} & {P} _ _.
  Global Arguments rule_nat_match n {X G zero succ} & _ _.
  Global Arguments rule_nat_induction {X A base step} & _ _.
  Global Arguments rule_complete_induction {X A dummy step} & _.
  Global Arguments rule_convert {X} A {B m} & _ _.
