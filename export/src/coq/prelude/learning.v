  (* The excluded middle. A guess is tested at each instance that is taken. *)
  Lemma rule_em (ok : sound s) c {X Y} {A : Instance w c -> X -> Prop} {B : Instance w c -> Y -> Prop} {yes no} :
    (forall y, passes w c y = true -> A y (yes y)) -> (forall y, passes w c y = false -> B y (no y)) ->
    Realizes (Or (All A) (Exists B))
      (raise_1 (fun known => case known (fun _ => inl (fun y => raise_1 (fun _ => yes y) (assert w c y))) (fun y => inr (y, no y)))
         (consult w c)).
  Proof.
    intros one two. split. destruct (s c) as [y|] eqn:known; split.
    - apply two, ok, known.
    - intros y. unfold Hae.Realizes, raise_1, star_1, assert. destruct (passes w c y) eqn:verdict; cbn; auto.
  Qed.
  Global Arguments rule_em ok c {X Y A B yes no} & _ _.
  Lemma stable {b P} : decides b P -> ~ ~ P -> P.
  Proof. intros test. generalize (either test). tauto. Qed.
End Rules.
