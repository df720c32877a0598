(* The learning loop runs a computation again and again, in a state that holds what it has raised.
   The function recall takes an instance of one claim for an instance of another, if they are the same. *)
Section Loop.
  Context (w : World) (recall : forall c d, Instance w c -> option (Instance w d)).

  (* The instance is tested again, so the state is sound whatever recall does. *)
  Definition extend (s : State w) c y : State w := fun d =>
    match recall c d y with Some z => if passes w d z then s d else Some z | None => s d end.

  (* At most count rounds, which give the result or else the state so far. *)
  Fixpoint rounds {X} (m : T w X) (count : positive) (s : State w) : X + State w :=
    let once s := match m s with Returned x => inl x | Raised c y => inr (extend s c y) end in
    let halves half s := match rounds m half s with inr s => rounds m half s | found => found end in
    match count with
    | xH => once s
    | xO half => halves half s
    | xI half => match once s with inr s => halves half s | found => found end
    end.

  (* The fuel is the number of backtracks that are allowed. *)
  Definition learn (fuel : N) {X Y} (m : T w X) (walk : X -> T w Y) : option Y :=
    match rounds (star_1 walk m) (N.succ_pos fuel) (fun _ => None) with inl y => Some y | inr _ => None end.

  Lemma extend_sound s c y : sound s -> sound (extend s c y).
  Proof.
    intros ok d z. unfold extend. destruct (recall c d y) as [same|]; [|apply ok].
    destruct (passes w d same) eqn:verdict; [apply ok | congruence].
  Qed.

  Lemma rounds_spec {X} (P : X -> Prop) m : (forall s, sound s -> forall x, m s = Returned x -> P x) ->
    forall count s, sound s -> match rounds m count s with inl x => P x | inr s => sound s end.
  Proof.
    intros each. induction count as [half ih|half ih|]; intros s ok; cbn [rounds].
    - destruct (m s) as [x|c y] eqn:outcome; [exact (each s ok x outcome)|].
      generalize (ih _ (extend_sound s c y ok)). destruct (rounds m half _); [trivial | apply ih].
    - generalize (ih s ok). destruct (rounds m half s); [trivial | apply ih].
    - destruct (m s) as [x|c y] eqn:outcome; [exact (each s ok x outcome) | apply extend_sound, ok].
  Qed.
End Loop.

(* A returned realizer may still rest on a wrong guess. A walk takes it apart, and applies each of its
   functions once. That raises, or leaves only witnesses and choices, of which a plain P is true. *)
Record Shows {w} (s : State w) {X Y} (A : X -> Prop) (walk : X -> T w Y) (P : Y -> Prop) : Prop :=
  { shown : forall x y, A x -> walk x s = Returned y -> P y }.

(* The forms that P takes. They have names, so that each lemma below can be matched with its goal. *)
Definition of_both {X Y} (P : X -> Prop) (Q : Y -> Prop) p := P (fst p) /\ Q (snd p).
Definition of_either {X Y} (P : X -> Prop) (Q : Y -> Prop) p := match p with inl x => P x | inr y => Q y end.
Definition of_witness {S Y} (P : S -> Y -> Prop) p := P (fst p) (snd p).
Definition of_premise {Y} (H : Prop) (P : Y -> Prop) y := H -> P y.
Definition of_ask {S Y} (t : S) (P : S -> Y -> Prop) := P t.

Section Walks.
  Context {w : World}.
  Definition walk_end {X} (x : X) : T w X := ret x.
  Definition walk_decided {X} (test : bool) (refutation : X -> T w unit) x := if test then ret tt else refutation x.
  Definition walk_and {X X' Y Y'} (f : X -> T w X') (g : Y -> T w Y') p := raise_2 pair (f (fst p)) (g (snd p)).
  Definition walk_or {X X' Y Y'} (f : X -> T w X') (g : Y -> T w Y') p :=
    case p (fun x => raise_1 inl (f x)) (fun y => raise_1 inr (g y)).
  Definition walk_exists {S X Y} (f : S -> X -> T w Y) p := raise_1 (pair (fst p)) (f (fst p) (snd p)).
  Definition walk_at {S X Y} (x : S) (f : X -> T w Y) (g : S -> T w X) := star_1 f (g x).
  Definition walk_all {S X Y} (t : S) (f : S -> X -> T w Y) := walk_at t (f t).
  (* A realizer of an implication with a decidable premise, from one of its conclusion. *)
  Definition provided {X Y} (test : bool) (refutation : X -> T w unit) (y : Y) x :=
    if test then ret y else raise_1 (fun _ => y) (refutation x).

  Variable s : State w.

  Lemma returned {X} {A : X -> Prop} {m x} : Realizes s A m -> m s = Returned x -> A x.
  Proof. unfold Realizes. intros realizes outcome. rewrite outcome in realizes. exact realizes. Qed.
  Lemma star_returned {X Y} {f : X -> T w Y} {m y} :
    star_1 f m s = Returned y -> exists x, m s = Returned x /\ f x s = Returned y.
  Proof. unfold star_1. destruct (m s); [eauto | discriminate]. Qed.

  Lemma shows_atom P : Shows s (Atom P) walk_end (fun _ => P).
  Proof. split. intros x y [fact] _. exact fact. Qed.
  Lemma shows_itself {X} (A : X -> Prop) : Shows s A walk_end A.
  Proof. split. intros x y given [= <-]. exact given. Qed.
  Lemma shows_decided {X b P} {A : X -> Prop} {c r} :
    decides b P -> Decided (s := s) P A c r -> Shows s A (walk_decided b r) (fun _ => P).
  Proof.
    intros test decided. split. intros x y given outcome. destruct b; [exact (holds test eq_refl)|].
    destruct (returned (refuted decided (fails test eq_refl) x given) outcome) as [[]].
  Qed.
  Lemma shows_and {X X' Y Y' A B P Q} {f : X -> T w X'} {g : Y -> T w Y'} :
    Shows s A f P -> Shows s B g Q -> Shows s (And A B) (walk_and f g) (of_both P Q).
  Proof. intros [one] [two]. split. intros p q [] [x [? [y [? [= <-]]]%star_returned]]%star_returned. split; eauto. Qed.
  Lemma shows_or {X X' Y Y' A B P Q} {f : X -> T w X'} {g : Y -> T w Y'} :
    Shows s A f P -> Shows s B g Q -> Shows s (Or A B) (walk_or f g) (of_either P Q).
  Proof. intros [one] [two]. split. intros [x|x] q [side] [y [? [= <-]]]%star_returned; cbn; eauto. Qed.
  Lemma shows_exists {S X Y A P} {f : S -> X -> T w Y} :
    (forall t, Shows s (A t) (f t) (P t)) -> Shows s (Exists A) (walk_exists f) (of_witness P).
  Proof. intros each. split. intros p q [found] [y [outcome [= <-]]]%star_returned. exact (shown _ _ _ _ (each _) _ _ found outcome). Qed.
  Lemma shows_implies {S X Y H A B P} {x : S} {f : X -> T w Y} :
    Gives H A x -> Shows s B f P -> Shows s (Implies s A B) (walk_at x f) (of_premise H P).
  Proof.
    intros [made] [rest]. split. intros g y [each] [z [first second]]%star_returned given.
    exact (rest _ _ (returned (each x (made given)) first) second).
  Qed.
  Lemma shows_at {S X Y A P} {t : S} {f : X -> T w Y} : Shows s (A t) f P -> Shows s (All s A) (walk_at t f) P.
  Proof.
    intros [rest]. split. intros g y [each] [z [first second]]%star_returned.
    exact (rest _ _ (returned (each t) first) second).
  Qed.
  Lemma shows_all {S X Y A P} {t : S} {f : S -> X -> T w Y} :
    (forall t, Shows s (A t) (f t) (P t)) -> Shows s (All s A) (walk_all t f) (of_ask t P).
  Proof. intros each. apply shows_at, each. Qed.

  Lemma gives_all {S X R} {A : S -> X -> Prop} {f} :
    (forall t, Gives (R t) (A t) (f t)) -> Gives (forall t, R t) (All s A) (fun t => ret (f t)).
  Proof. intros each. split. intros all. split. intros t. apply ret_spec, each, all. Qed.
  Lemma gives_provided {X Y b P Q} {A : X -> Prop} {B : Y -> Prop} {c r y} :
    decides b P -> Decided (s := s) P A c r -> Gives Q B y -> Gives (P -> Q) (Implies s A B) (provided b r y).
  Proof.
    intros test decided [made]. split. intros yes. split. intros x given. destruct b.
    - apply ret_spec, made, yes, (holds test eq_refl).
    - apply rule_absurd, (refuted decided (fails test eq_refl)), given.
  Qed.
  Lemma gives_evidence {X} (A : State w -> X -> Prop) x : Gives (forall s, A s x) (A s) x.
  Proof. split. trivial. Qed.
End Walks.
Arguments shows_and {w} s {X X' Y Y' A B P Q f g} & _ _.
Arguments shows_or {w} s {X X' Y Y' A B P Q f g} & _ _.
Arguments shows_exists {w} s {S X Y A P f} & _.
Arguments shows_implies {w} s {S X Y H A B P x f} & _ _.
Arguments shows_at {w} s {S X Y A P t f} & _.
Arguments shows_all {w} s {S X Y A P t f} & _.

Lemma learned {w recall fuel X Y} {m : T w X} {walk : X -> T w Y} {A} P :
  (forall s, sound s -> Realizes s (A s) m) -> (forall s, Shows s (A s) walk P) ->
  forall y, learn w recall fuel m walk = Some y -> P y.
Proof.
  intros realizes shows y. unfold learn.
  assert (each : forall s, sound s -> forall y, star_1 walk m s = Returned y -> P y).
  { intros s ok z [x [first second]]%star_returned. exact (shown _ _ _ _ (shows s) _ _ (returned s (realizes s ok) first) second). }
  assert (ok : sound (w := w) (fun _ => None)) by (intros c z; discriminate).
  generalize (rounds_spec w recall P _ each (N.succ_pos fuel) _ ok). destruct (rounds _ _ _ _ _); congruence.
Qed.
