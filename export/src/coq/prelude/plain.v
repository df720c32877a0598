End Rules.

(* From realizability to plain truth. Where a formula has no witness to give, its truth can be read
   off any realizer, and a realizer can be made from its truth. *)
Record Reads {X} (A : X -> Prop) (P : Prop) : Prop := { read_off : forall x, A x -> P }.
Arguments read_off {X A P} _ {x}.

Lemma reads_atom P : Reads (Atom P) P. Proof. split. apply truth. Qed.
Section Plain.
  Context {S X Y : Type} {A : X -> Prop} {B : Y -> Prop} {P Q : Prop} {F : S -> X -> Prop} {R : S -> Prop}.
  Lemma reads_and : Reads A P -> Reads B Q -> Reads (And A B) (P /\ Q).
  Proof. intros [] []. split. intros p []. eauto. Qed.
  Lemma reads_or : Reads A P -> Reads B Q -> Reads (Or A B) (P \/ Q).
  Proof. intros [] []. split. intros [x|y] []; eauto. Qed.
  Lemma reads_implies {x} : Gives P A x -> Reads B Q -> Reads (Implies A B) (P -> Q).
  Proof. intros [one] [two]. split. intros f [each] given. exact (two _ (each _ (one given))). Qed.
  Lemma reads_all : (forall t, Reads (F t) (R t)) -> Reads (All F) (forall t, R t).
  Proof. intros each. split. intros f [all] t. exact (read_off (each t) (all t)). Qed.
  Lemma reads_some : (forall t, Reads (F t) (R t)) -> Reads (Exists F) (exists t, R t).
  Proof. intros each. split. intros p [found]. exists (fst p). exact (read_off (each _) found). Qed.
  Lemma gives_implies {y} : Reads A P -> Gives Q B y -> Gives (P -> Q) (Implies A B) (fun _ => y).
  Proof. intros [one] [two]. split. intros yes. split. intros x given. exact (two (yes (one x given))). Qed.
  Lemma gives_all {f} : (forall t, Gives (R t) (F t) (f t)) -> Gives (forall t, R t) (All F) f.
  Proof. intros each. split. intros all. split. intros t. apply each, all. Qed.
  Definition plain_and := @conj P Q.
  Lemma by_choice (G : X -> Prop) (H : Y -> Prop) {p} : Or A B p ->
    (forall x, A x -> G x) -> (forall y, B y -> H y) -> match p with inl x => G x | inr y => H y end.
  Proof. intros []. destruct p; auto. Qed.
End Plain.
Definition given_that {P Q : Prop} (known : P) (rest : P -> Q) : Q := rest known.
Arguments plain_and {P Q} & _ _.
Arguments applied {X Y A B f}.
Arguments instance {S X A f}.
Arguments former {X Y A B p}.
Arguments latter {X Y A B p}.
Arguments witnessed {S X A p}.
