(** The chance of an event: the union bound, Chernoff's bound, and conditioning on earlier draws. *)

From SoHLoB Require Export Laws.
Local Open Scope R_scope.

(** Splits a goal by the truth of each event in it. *)
Ltac by_events :=
  repeat match goal with |- context [one_if ?P] =>
    destruct (one_if_cases P) as [[? ->] | [? ->]] end.

Section Chance.
  Context {A : Type} (E : law A) (HE : is_law E).
  Implicit Types P Q : A -> Prop.

  Lemma chance_between P : 0 <= chance E P <= 1.
  Proof. apply (expect_between E HE); intros; by_events; lra. Qed.

  Lemma chance_le P Q : (forall a, P a -> Q a) -> chance E P <= chance E Q.
  Proof.
    intros H; apply (monotone E HE); try bounded; intros a; specialize (H a); by_events;
      tauto || lra.
  Qed.

  Lemma chance_complement P : chance E P = 1 - chance E (fun a => ~ P a).
  Proof.
    unfold chance; rewrite (expect_ext E _ (fun a => -1 * one_if (~ P a) + 1)).
    - rewrite expect_affine by bounded; lra.
    - intros; by_events; tauto || lra.
  Qed.

  (** The event P fails with a chance of at most p. *)
  Definition holds_but (p : R) P : Prop := 1 - p <= chance E P.

  Lemma holds_but_weaken p q P Q :
    holds_but p P -> p <= q -> (forall a, P a -> Q a) -> holds_but q Q.
  Proof. unfold holds_but; intros ? ? ?%chance_le; lra. Qed.

  Lemma holds_surely p P : 0 <= p -> (forall a, P a) -> holds_but p P.
  Proof.
    intros ? H; enough (1 <= chance E P) by (red; lra).
    apply (expect_between E HE _ 1 1); intros a; specialize (H a); by_events; tauto || lra.
  Qed.

  Lemma holds_if p (premise : Prop) P :
    0 <= p -> (premise -> holds_but p P) -> holds_but p (fun a => premise -> P a).
  Proof.
    intros ? H; destruct (classic premise) as [Hp|]; [|now apply holds_surely].
    apply (holds_but_weaken _ _ _ _ (H Hp)); auto with real.
  Qed.

  Lemma holds_both p q P Q :
    holds_but p P -> holds_but q Q -> holds_but (p + q) (fun a => P a /\ Q a).
  Proof.
    enough (chance E P + chance E Q <= 1 * chance E (fun a => P a /\ Q a) + 1)
      by (unfold holds_but; lra).
    unfold chance; rewrite <- expect_plus, <- expect_affine by bounded.
    apply (monotone E HE); try bounded; intros; by_events; tauto || lra.
  Qed.

  (** The union bound *)
  Lemma holds_for_each {I} (p : I -> R) (P : I -> A -> Prop) l :
    (forall i, In i l -> holds_but (p i) (P i)) ->
    holds_but (sum p l) (fun a => forall i, In i l -> P i a).
  Proof.
    induction l as [|i l IH]; intros H; [now apply holds_surely; [apply Rle_refl|]|].
    eapply holds_but_weaken; [apply holds_both; [apply (H i) | apply IH] | apply Rle_refl |];
      auto with datatypes.
    intros a [? ?] ? [<-|]; auto.
  Qed.

  Lemma holds_for_all {I} p (P : I -> A -> Prop) l :
    (forall i, In i l -> holds_but p (P i)) ->
    holds_but (size l * p) (fun a => forall i, In i l -> P i a).
  Proof. rewrite <- sum_const; apply (holds_for_each (fun _ => p)). Qed.

  Lemma chernoff f x t b :
    bounded f -> 0 <= x -> E (fun a => exp (x * f a)) <= exp b ->
    holds_but (exp (b - x * t)) (fun a => f a <= t).
  Proof.
    intros ? ? Hb; red; rewrite chance_complement; apply Rplus_le_compat_l, Ropp_le_contravar.
    apply Rle_trans with (exp (- (x * t)) * E (fun a => exp (x * f a))).
    - rewrite <- expect_scale by bounded; apply (monotone E HE); try bounded; intros a.
      rewrite <- exp_plus; by_events; [rewrite <- exp_0; apply exp_le; nra | left; apply exp_pos].
    - unfold Rminus; rewrite exp_plus; pose proof (exp_pos (- (x * t))); nra.
  Qed.

  (** A loss of at most [worst], which is at most b but for a chance p. *)
  Lemma expect_of_likely_bound f b worst p :
    0 <= b -> (forall a, 0 <= f a <= worst) -> 0 <= worst -> holds_but p (fun a => f a <= b) ->
    E f <= b + p * worst.
  Proof.
    unfold holds_but; rewrite chance_complement; intros ? Hf ? ?.
    pose proof (bounded_between f _ _ Hf).
    enough (E f <= worst * chance E (fun a => ~ f a <= b) + b) by nra.
    unfold chance; rewrite <- expect_affine by bounded; apply (monotone E HE); try bounded.
    intros a; specialize (Hf a); by_events; lra.
  Qed.
End Chance.

(** Draw number k is fresh: an event about it may be chosen in view of the draws before it. *)
Lemma holds_on_fresh_draw {A} (E : law A) (x : A) p n : is_law E -> forall k P,
  (k < n)%nat -> (forall earlier, holds_but E p (P earlier)) ->
  holds_but (independent n (fun _ => E)) p (fun draws => P (firstn k draws) (nth k draws x)).
Proof.
  intros HE; induction n as [|n IH]; intros [|k] P ? HP; try lia;
    pose proof (independent_is_law n (fun _ => E) (fun _ _ => HE)) as Hrest; red; unfold chance;
      cbn.
  - rewrite (expect_ext E _ _ (fun a => expect_const _ Hrest _)); apply HP.
  - apply (expect_between E HE _ _ 1); split; [|apply (chance_between _ Hrest)].
    apply (IH k (fun earlier => P (a :: earlier))); auto with arith.
Qed.

Lemma nth_of_firstn {A} (x : A) k : forall i l, (i < k)%nat -> nth i (firstn k l) x = nth i l x.
Proof. induction k; intros [|i] [|a l] ?; cbn; auto with arith; lia. Qed.
