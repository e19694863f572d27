(** Permutations, their inverses, and ranks that follow a list of sets. *)

From SoHLoB Require Export Sums.

Section Permutations.
  Context {n : nat} {pi : ranks} (permutes : is_permutation n pi).

  Lemma ranks_NoDup E : subset_of_range n E -> NoDup (map pi E).
  Proof.
    intros [HE]; induction HE as [|i E ? _ IH]; cbn; constructor.
    - intros (i' & same & ?)%in_map_iff; apply permutes in same; [congruence | |];
        apply in_range; auto with datatypes.
    - apply IH; eapply incl_cons_inv; eauto.
  Qed.

  Lemma ranks_are_range : Permutation (map pi (range n)) (range n).
  Proof.
    apply NoDup_Permutation_bis;
      [apply ranks_NoDup, subset_of_range_all | now rewrite map_length |].
    intros r (i & <- & ?%in_range)%in_map_iff; now apply in_range, permutes.
  Qed.

  Lemma sum_over_ranks (f : nat -> R) : sum (fun i => f (pi i)) (range n) = sum f (range n).
  Proof. rewrite <- sum_map; apply sum_permutation, ranks_are_range. Qed.

  Lemma count_over_ranks test : count (fun i => test (pi i)) (range n) = count test (range n).
  Proof.
    apply INR_eq; rewrite !count_as_sum; apply (sum_over_ranks (fun r => indicator (test r))).
  Qed.
End Permutations.

Lemma place_in_spec order i :
  In i order -> place_in order i < length order /\ nth (place_in order i) order 0 = i.
Proof.
  induction order as [|a order IH]; [easy|]; cbn; destruct (Nat.eqb_spec a i); [lia|].
  intros [|[]%IH]; [easy | split; [lia | easy]].
Qed.

Section Inverses.
  Context {n : nat} {pi : ranks} (permutes : is_permutation n pi).

  Lemma inverse_spec r : r < n -> inverse n pi r < n /\ pi (inverse n pi r) = r.
  Proof.
    intros Hr%in_range; rewrite <- (ranks_are_range permutes) in Hr.
    apply place_in_spec in Hr as [Hlt Hnth]; fold (inverse n pi r) in *.
    rewrite (nth_indep _ 0 (pi 0) Hlt), map_nth in Hnth; rewrite map_length, range_length in Hlt.
    unfold range in Hnth; now rewrite seq_nth in Hnth.
  Qed.

  Lemma inverse_of_rank i : i < n -> inverse n pi (pi i) = i.
  Proof. intros Hi; destruct (inverse_spec (pi i)); now apply permutes. Qed.

  Lemma inverse_permutes : is_permutation n (inverse n pi).
  Proof.
    split; [apply inverse_spec | intros r r' []%inverse_spec []%inverse_spec ?; congruence].
  Qed.
End Inverses.

(** Of the rows that one order puts up to rank r, or from it on, the other cannot put all beyond. *)
Section Pigeonholes.
  Context {n : nat} {pi pi' : ranks} (permutes : is_permutation n pi)
    (permutes' : is_permutation n pi').

  Lemma pigeonhole (narrow wide : nat -> bool) r :
    r < n -> narrow r = false -> wide r = true -> (forall x, narrow x = true -> wide x = true) ->
    exists i, i < n /\ wide (pi' i) = true /\ narrow (pi i) = false.
  Proof.
    intros ?%in_range ? ? ?.
    destruct (filter_none_or_some (fun i => wide (pi' i) && negb (narrow (pi i))) (range n))
      as [none|(i & ?%in_range & [? ?%negb_true_iff]%andb_true_iff)]; [exfalso | eauto].
    apply (Nat.lt_irrefl (count narrow (range n))), Nat.lt_le_trans with (count wide (range n)).
    - apply count_lt with r; auto.
    - rewrite <- (count_over_ranks permutes'), <- (count_over_ranks permutes narrow).
      apply count_le; intros i Hi%none W; rewrite W in Hi; now apply negb_false_iff.
  Qed.

  Lemma placed_too_early r : r < n -> exists i, i < n /\ pi' i <= r <= pi i.
  Proof.
    intros; destruct (pigeonhole (fun x => x <? r) (fun x => x <=? r) r)
      as (i & ? & ?%Nat.leb_le & ?%Nat.ltb_ge); eauto using Nat.ltb_irrefl, Nat.leb_refl.
    intros x ?%Nat.ltb_lt; apply Nat.leb_le; lia.
  Qed.

  Lemma placed_too_late r : r < n -> exists i, i < n /\ pi i <= r <= pi' i.
  Proof.
    intros; destruct (pigeonhole (fun x => r <? x) (fun x => r <=? x) r)
      as (i & ? & ?%Nat.leb_le & ?%Nat.ltb_ge); eauto using Nat.ltb_irrefl, Nat.leb_refl.
    intros x ?%Nat.ltb_lt; apply Nat.leb_le; lia.
  Qed.
End Pigeonholes.

(** * [follows], by recursion on the sets *)

Fixpoint placed (pi' : ranks) (start : nat) (sets : list set) : Prop :=
  match sets with
  | [] => True
  | E :: rest => (forall i, In i E -> start <= pi' i < start + length E)
                 /\ placed pi' (start + length E) rest
  end.

Lemma placed_by_position pi' sets : forall start,
  placed pi' start sets <->
  forall s i, In i (nth s sets []) ->
    start + length (concat (firstn s sets)) <= pi' i < start + length (concat (firstn (S s) sets)).
Proof.
  induction sets as [|E rest IH]; intros start; [split; [now intros _ [] | easy]|].
  cbn [placed]; rewrite IH; split.
  - intros [H0 HS] [|s] i Hi; rewrite !firstn_cons; cbn [concat]; rewrite !app_length;
      [apply H0 in Hi; cbn | apply HS in Hi]; lia.
  - intros H; split; [intros i Hi%(H 0) | intros s i Hi%(H (S s))];
      rewrite !firstn_cons in Hi; cbn [concat] in Hi; rewrite !app_length in Hi; [cbn in Hi|]; lia.
Qed.

Lemma follows_placed n sets pi' : follows n sets pi' <-> is_permutation n pi' /\ placed pi' 0 sets.
Proof. now rewrite placed_by_position. Qed.

Lemma placed_app pi' sets sets' : forall start,
  placed pi' start (sets ++ sets') <->
  placed pi' start sets /\ placed pi' (start + length (concat sets)) sets'.
Proof.
  induction sets as [|E rest IH]; intros start; cbn; [rewrite Nat.add_0_r; tauto|].
  rewrite IH, app_length, Nat.add_assoc; tauto.
Qed.

Lemma placed_within pi' sets i : forall start,
  placed pi' start sets -> In i (concat sets) -> start <= pi' i < start + length (concat sets).
Proof.
  induction sets as [|E rest IH]; [easy|]; cbn; rewrite app_length.
  intros start [H0 HS] [?%H0|?%(IH _ HS)]%in_app_or; lia.
Qed.

Lemma placed_coarser pi' (fine : nat -> list set) (coarse : nat -> set) ts :
  (forall t, is_partition (coarse t) (fine t)) ->
  forall start, placed pi' start (flat_map fine ts) -> placed pi' start (map coarse ts).
Proof.
  intros same; induction ts as [|t ts IH]; [easy|]; cbn; intros start [H0 HS]%placed_app.
  rewrite <- (Permutation_length (same t)); split; [|auto].
  intros i Hi; apply placed_within; [easy | now rewrite (same t)].
Qed.

Lemma placed_piece pi' (fine : nat -> list set) ts t start :
  placed pi' start (flat_map fine ts) -> In t ts -> exists start', placed pi' start' (fine t).
Proof.
  intros H (a & b & ->)%in_split; rewrite flat_map_app in H; cbn in H.
  rewrite !placed_app in H; eexists; apply H.
Qed.

(** * Every result of Permutation follows the sets *)

Lemma NoDup_app_disjoint (a b : set) i : NoDup (a ++ b) -> In i a -> In i b -> False.
Proof.
  intros H (a1 & a2 & ->)%in_split ?; rewrite <- app_assoc in H.
  apply NoDup_remove_2 in H; rewrite !in_app_iff in H; tauto.
Qed.

Lemma NoDup_app_parts (a b : set) : NoDup (a ++ b) -> NoDup a /\ NoDup b.
Proof.
  induction a as [|x a IH]; cbn; [split; [constructor | easy]|].
  intros [N []%IH]%NoDup_cons_iff; split; [constructor; auto with datatypes | easy].
Qed.

Lemma place_in_app a b i :
  place_in (a ++ b) i = if member i a then place_in a i else length a + place_in b i.
Proof.
  induction a as [|x a IH]; [easy|]; cbn; rewrite (Nat.eqb_sym i x), IH.
  destruct (x =? i); [easy|]; cbn; unfold member; now destruct (existsb _ a).
Qed.

Lemma shuffle_is_placed sets shuffled :
  Forall2 (@Permutation nat) sets shuffled -> forall before, NoDup (before ++ concat shuffled) ->
  placed (place_in (before ++ concat shuffled)) (length before) sets.
Proof.
  induction 1 as [|E E' sets shuffled same _ IH]; [easy|]; cbn; intros before distinct.
  rewrite (Permutation_length same); split.
  - intros i Hi; rewrite same in Hi; rewrite !place_in_app, (proj2 (member_true i E') Hi).
    destruct (member i before) eqn:Hb; [|apply place_in_spec in Hi; lia].
    apply member_true in Hb; destruct (NoDup_app_disjoint _ _ i distinct); auto with datatypes.
  - rewrite <- app_length, app_assoc in *; auto.
Qed.

Lemma shuffle_follows n sets shuffled :
  is_partition (range n) sets -> Forall2 (@Permutation nat) sets shuffled ->
  follows n sets (permutation shuffled).
Proof.
  intros partition same; assert (all : Permutation (range n) (concat shuffled)).
  { rewrite <- partition; clear partition; induction same; cbn; auto using Permutation_app. }
  assert (spec : forall i, i < n -> permutation shuffled i < n
                                    /\ nth (permutation shuffled i) (concat shuffled) 0 = i).
  { intros i Hi%in_range; rewrite all in Hi; rewrite <- (range_length n), all;
      now apply place_in_spec. }
  apply follows_placed; repeat split.
  - apply spec.
  - intros i i' []%spec []%spec ?; congruence.
  - apply (shuffle_is_placed _ _ same []); cbn; rewrite <- all; apply range_NoDup.
Qed.
