(** Relations between earlier and later members of a list. *)

From SoHLoB Require Export Sums.

Lemma ordered_app {A} (rel : A -> A -> Prop) a b :
  ForallOrdPairs rel a -> ForallOrdPairs rel b -> (forall x y, In x a -> In y b -> rel x y) ->
  ForallOrdPairs rel (a ++ b).
Proof.
  induction 1 as [|x a ? _ IH]; [easy|]; intros Hb across; cbn; constructor; [|auto with datatypes].
  apply Forall_app; split; [easy | apply Forall_forall; auto with datatypes].
Qed.

Lemma ordered_flat_map {A} (rel : A -> A -> Prop) (f : nat -> list A) m :
  (forall t, ForallOrdPairs rel (f t)) ->
  (forall t t' x y, t < t' < m -> In x (f t) -> In y (f t') -> rel x y) ->
  ForallOrdPairs rel (flat_map f (range m)).
Proof.
  intros within; induction m as [|m IH]; intros across; [constructor|].
  rewrite range_S, flat_map_app; cbn [flat_map]; rewrite app_nil_r; apply ordered_app; auto.
  - apply IH; intros t t' x y ?; apply across; lia.
  - intros x y (t & ?%in_range & ?)%in_flat_map; apply (across t m); auto.
Qed.

Lemma ordered_nth {A} (rel : A -> A -> Prop) l x :
  ForallOrdPairs rel l -> forall s s', s < s' < length l -> rel (nth s l x) (nth s' l x).
Proof.
  induction 1 as [|a l first _ IH]; intros [|s] [|s']; cbn; try lia; intros.
  - apply Forall_nth; [easy | lia].
  - apply IH; lia.
Qed.

Lemma count_exclusive {A} (rel : A -> A -> Prop) test l :
  ForallOrdPairs rel l ->
  (forall x y, In x l -> In y l -> rel x y -> test x = true -> test y = true -> False) ->
  count test l <= 1.
Proof.
  induction 1 as [|a l first _ IH]; [cbn; lia|]; intros never; rewrite count_cons.
  rewrite Forall_forall in first; destruct (test a) eqn:Ha; [|apply IH; eauto with datatypes].
  rewrite count_zero; [easy|]; intros y ?; apply not_true_iff_false; intros ?.
  apply (never a y); auto with datatypes.
Qed.
